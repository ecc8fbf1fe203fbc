package dev.jgem.internal.cluster;

import dev.jgem.internal.kernel.TokenCodes;

/**
 * Gives a document its best r clusters, by the IDF and the tree that were learned. For one thread.
 */
public final class ClusterChooser {
  final TfIdfProfile profile;

  private final DecisionTree cutoff;

  /** {@code clusterOf} has the cluster of each centroid. */
  public ClusterChooser(int[] clusterOf, ClusterTable clusters) {
    profile = new TfIdfProfile(clusterOf, clusters);
    cutoff = clusters.cutoff();
  }

  /** Fills the empty record {@code record}, for the document that has these tokens. */
  public void choose(
      TokenCodes codes, long firstToken, int tokens, ClusterMemberships out, int record) {
    profile.of(codes, firstToken, tokens);
    int r = Math.min(profile.size(), cutoff.predict(profile.features()));
    for (int rank = 0; rank < r; rank++) {
      out.add(record, profile.cluster(rank));
    }
  }
}
