package dev.jgem.internal.graph;

/** Directed links between documents, to read. */
public interface GraphLinks {
  /** The most that a document can have. */
  int slots();

  int degree(int document);

  /** Copies a document's neighbours to the start of {@code out}, and returns how many. */
  int copy(int document, int[] out);
}
