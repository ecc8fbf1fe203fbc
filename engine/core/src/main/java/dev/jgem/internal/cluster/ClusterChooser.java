package dev.jgem.internal.cluster;

import dev.jgem.internal.operand.TokenCodes;

/**
 * Chooses a document's r best clusters, using the IDF values and the decision tree in a {@link
 * ClusterTable}. One thread at a time may use an instance.
 */
public final class ClusterChooser {
  final TfIdfProfile profile;

  private final DecisionTree cutoff;

  /** Creates a chooser, given the cluster of each centroid in {@code clusterOf}. */
  public ClusterChooser(int[] clusterOf, ClusterTable clusters) {
    profile = new TfIdfProfile(clusterOf, clusters);
    cutoff = clusters.cutoff();
  }

  /**
   * Chooses the clusters of the document whose {@code tokens} tokens start at {@code firstToken}.
   * Writes them to record {@code record} of {@code out}, which must be empty.
   */
  public void choose(
      TokenCodes codes, long firstToken, int tokens, ClusterMemberships out, int record) {
    profile.of(codes, firstToken, tokens);
    int r = Math.min(profile.size(), cutoff.predict(profile.features()));
    for (int rank = 0; rank < r; rank++) {
      out.add(record, profile.cluster(rank));
    }
  }
}
