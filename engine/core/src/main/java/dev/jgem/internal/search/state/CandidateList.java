package dev.jgem.internal.search.state;

import dev.jgem.internal.concurrent.ResultHeap;
import dev.jgem.internal.concurrent.ScoreKeys;
import java.util.Arrays;

/**
 * A reusable list of documents and their scores from one stage, in parallel arrays. Its size
 * depends on the plan, not on the corpus. The table stage also uses it to rank clusters and
 * centroids, whose numbers then take the place of documents.
 *
 * <p>It is not thread-safe, but the threads of a team may fill disjoint ranges of its arrays.
 */
public final class CandidateList {
  private static final int BUCKETS = 1024;

  public int[] documents = new int[0];
  public float[] scores = new float[0];
  public int size;

  private final int[] starts = new int[BUCKETS + 1];
  private int[] spareDocuments = new int[0];
  private float[] spareScores = new float[0];

  /** Empties the list, and ensures room for {@code capacity} documents. */
  public void reset(int capacity) {
    size = 0;
    if (documents.length < capacity) {
      documents = new int[capacity];
      scores = new float[capacity];
      spareDocuments = new int[capacity];
      spareScores = new float[capacity];
    }
  }

  /** Appends another list, for which this list must already have room. */
  public void append(CandidateList more) {
    System.arraycopy(more.documents, 0, documents, size, more.size);
    System.arraycopy(more.scores, 0, scores, size, more.size);
    size += more.size;
  }

  /** Replaces the contents with the positions {@code [from, to)} of another list. */
  public void copy(CandidateList source, int from, int to) {
    reset(to - from > documents.length ? 2 * (to - from) : 0);
    size = to - from;
    System.arraycopy(source.documents, from, documents, 0, size);
    System.arraycopy(source.scores, from, scores, 0, size);
  }

  /** Returns the number of documents whose score is higher than the given one. */
  public int countAbove(double score) {
    int count = 0;
    for (int i = 0; i < size; i++) {
      count += scores[i] > score ? 1 : 0;
    }
    return count;
  }

  public double meanScore() {
    double sum = 0;
    for (int i = 0; i < size; i++) {
      sum += scores[i];
    }
    return sum / Math.max(1, size);
  }

  public double scoreVariance() {
    double mean = meanScore();
    double squares = 0;
    for (int i = 0; i < size; i++) {
      squares += (scores[i] - mean) * (scores[i] - mean);
    }
    return squares / Math.max(1, size - 1);
  }

  /** Returns whether the list holds a document. This is a linear search, meant for short lists. */
  public boolean contains(int document) {
    for (int i = size - 1; i >= 0; i--) {
      if (documents[i] == document) {
        return true;
      }
    }
    return false;
  }

  /** Removes the documents that already have an exact score, and keeps the order of the others. */
  public void dropScored(SearchScope scope) {
    int kept = 0;
    for (int i = 0; i < size; i++) {
      documents[kept] = documents[i];
      scores[kept] = scores[i];
      kept += scope.isScored(documents[i]) ? 0 : 1;
    }
    size = kept;
  }

  /** Removes the documents whose score is at most the given one, and keeps the others' order. */
  public void dropUpTo(float score) {
    int kept = 0;
    for (int i = 0; i < size; i++) {
      documents[kept] = documents[i];
      scores[kept] = scores[i];
      kept += scores[i] > score ? 1 : 0;
    }
    size = kept;
  }

  /** Replaces the contents with the documents of a heap, in no particular order. */
  public void fill(ResultHeap heap) {
    reset(heap.capacity());
    for (int i = 0; i < heap.capacity(); i++) {
      long key = heap.slot(i);
      if (key != ScoreKeys.NONE) {
        documents[size] = ScoreKeys.document(key);
        scores[size++] = ScoreKeys.score(key);
      }
    }
  }

  /**
   * Sorts the documents from position {@code from} on by descending score, to within a thousandth
   * of the scores' range. That is finer than the accuracy of the scores, and this counting sort
   * takes a tenth of the time of a comparison sort.
   */
  public void sortRoughly(int from) {
    float high = Float.NEGATIVE_INFINITY;
    float low = Float.POSITIVE_INFINITY;
    for (int i = from; i < size; i++) {
      high = scores[i] > high ? scores[i] : high;
      low = scores[i] < low ? scores[i] : low;
    }
    float scale = (BUCKETS - 1) / (high - low);
    Arrays.fill(starts, 0);
    for (int i = from; i < size; i++) {
      starts[bucket(scores[i], high, scale) + 1]++;
    }
    for (int bucket = 1; bucket < BUCKETS; bucket++) {
      starts[bucket] += starts[bucket - 1];
    }
    for (int i = from; i < size; i++) {
      int to = starts[bucket(scores[i], high, scale)]++;
      spareDocuments[to] = documents[i];
      spareScores[to] = scores[i];
    }
    System.arraycopy(spareDocuments, 0, documents, from, size - from);
    System.arraycopy(spareScores, 0, scores, from, size - from);
  }

  private static int bucket(float score, float high, float scale) {
    return Math.min(BUCKETS - 1, (int) ((high - score) * scale));
  }
}
