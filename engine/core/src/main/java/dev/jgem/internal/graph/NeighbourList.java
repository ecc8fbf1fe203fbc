package dev.jgem.internal.graph;

import dev.jgem.internal.cluster.ClusterMemberships;

/**
 * A short list of documents sorted by distance, nearest first. Documents at equal distances stay in
 * the order in which they were added. One thread at a time may modify an instance.
 */
final class NeighbourList {
  private final int[] documents;
  private final float[] distances;
  private int size;

  /** Keeps the compiler from dropping the loads that only warm the cache. */
  int touched;

  NeighbourList(int capacity) {
    documents = new int[capacity + 1];
    distances = new float[capacity + 1];
  }

  int size() {
    return size;
  }

  int document(int index) {
    return documents[index];
  }

  float distance(int index) {
    return distances[index];
  }

  void clear() {
    size = 0;
  }

  /** Keeps only the nearest {@code limit} documents. */
  void truncate(int limit) {
    size = Math.min(size, limit);
  }

  /** Returns the distance that a document must be below to be among the nearest {@code limit}. */
  float bar(int limit) {
    return size < limit ? Float.POSITIVE_INFINITY : distances[limit - 1];
  }

  /**
   * Inserts a document, truncates the list to {@code limit}, and returns the index of insertion.
   */
  int add(int document, float distance, int limit) {
    int at = size;
    for (; at > 0 && distances[at - 1] > distance; at--) {
      documents[at] = documents[at - 1];
      distances[at] = distances[at - 1];
    }
    documents[at] = document;
    distances[at] = distance;
    size = Math.min(size + 1, limit);
    return at;
  }

  int add(int document, float distance) {
    return add(document, distance, size + 1);
  }

  void remove(int index) {
    size--;
    System.arraycopy(documents, index + 1, documents, index, size - index);
    System.arraycopy(distances, index + 1, distances, index, size - index);
  }

  /** Prefetches the means and memberships of the listed documents, which pruning reads. */
  void prefetch(DocumentMeans means, ClusterMemberships memberships) {
    touched = means.prefetch(documents, size);
    for (int i = 0; i < size; i++) {
      touched += memberships.count(documents[i]);
    }
  }

  int indexOf(int document) {
    int index = size - 1;
    while (index >= 0 && documents[index] != document) {
      index--;
    }
    return index;
  }
}
