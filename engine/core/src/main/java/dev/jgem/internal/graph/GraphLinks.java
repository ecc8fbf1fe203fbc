package dev.jgem.internal.graph;

/** A read-only view of the directed links between documents. */
public interface GraphLinks {
  /** Returns the maximum number of links that a document can have. */
  int slots();

  int degree(int document);

  /** Copies a document's neighbours to the start of {@code out}, and returns how many. */
  int copy(int document, int[] out);
}
