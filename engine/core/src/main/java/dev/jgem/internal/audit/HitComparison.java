package dev.jgem.internal.audit;

/**
 * Compares the hits of a search with those of a more thorough search of the same commit.
 *
 * <p>Comparing scores is enough, because a document gets the same exact score however it was found.
 * Comparing scores also makes documents that tie interchangeable, as they should be.
 */
public final class HitComparison {
  private HitComparison() {}

  /**
   * Counts the hits that are among the best {@code wanted} documents of the two searches combined.
   * A good hit that an approximate reference search missed therefore still counts. Both arrays must
   * be sorted best first.
   */
  public static int countFound(float[] hitScores, float[] referenceScores, int wanted) {
    int found = 0;
    int next = 0;
    for (int rank = 0; rank < wanted && found < hitScores.length; rank++) {
      if (next == referenceScores.length || hitScores[found] > referenceScores[next]) {
        found++;
      } else {
        found += hitScores[found] == referenceScores[next] ? 1 : 0;
        next++;
      }
    }
    return found;
  }
}
