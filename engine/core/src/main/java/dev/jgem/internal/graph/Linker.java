package dev.jgem.internal.graph;

import java.util.function.IntUnaryOperator;

/**
 * Makes the decisions in which the fast graph and the paper's graph differ. Builds, insertions and
 * repairs are the same for both otherwise. One thread at a time may use an instance.
 */
sealed interface Linker permits MeanLinker, EmdLinker {
  /**
   * Finds a document's nearest neighbours in each of its clusters (line 2 of the paper's Algorithm
   * 2), and leaves those that Algorithm 3 keeps in {@code all}.
   *
   * @param entries gives the document at which a walk in a cluster starts
   */
  void findAll(int document, IntUnaryOperator entries, NeighbourList all);

  /** Returns a distance that ranks one document's links, for links whose qEMD is not at hand. */
  float length(int from, int to);

  /** Returns the index of the neighbour that a document with too many links should drop. */
  int leastUseful(int document, NeighbourList neighbours);

  /** Returns the one of a cluster's {@code count} members at which searches should start. */
  int chooseEntry(int count, IntUnaryOperator members);
}
