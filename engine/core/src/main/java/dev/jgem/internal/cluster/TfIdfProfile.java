package dev.jgem.internal.cluster;

import static dev.jgem.layout.records.ClusterLayout.MAX_MEMBERSHIPS;

import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.store.DocumentTable;
import java.util.Arrays;

/**
 * The paper's profile S(P) (section 4.1.2): a document's clusters in descending order of TF-IDF,
 * truncated at the largest possible cut-off. An instance holds one document's profile at a time,
 * and one thread at a time may use it.
 */
final class TfIdfProfile {

  private final int[] clusterOf;
  private final ClusterTable clusters;
  private final int[] frequencies;
  private final int[] present;
  private final int[] ranked = new int[MAX_MEMBERSHIPS + 1];
  private final float[] scores = new float[MAX_MEMBERSHIPS + 1];
  private int distinct;
  private int size;
  private int tokens;

  TfIdfProfile(int[] clusterOf, ClusterTable clusters) {
    this.clusterOf = clusterOf;
    this.clusters = clusters;
    frequencies = new int[clusters.count()];
    present = new int[clusters.count()];
  }

  /** Counts the documents that have a token in each cluster, and stores each cluster's IDF. */
  void learnIdf(DocumentTable documents, TokenCodes codes) {
    int[] documentFrequencies = new int[clusters.count()];
    for (int document = 0; document < documents.count(); document++) {
      countTerms(codes, documents.firstToken(document), documents.tokens(document));
      for (int i = 0; i < distinct; i++) {
        documentFrequencies[present[i]]++;
      }
    }
    for (int cluster = 0; cluster < clusters.count(); cluster++) {
      double idf = StrictMath.log(documents.count() / (1.0 + documentFrequencies[cluster]));
      // The IDF is negative if every document has a token in the cluster. Keep it positive, or more
      // tokens in that cluster would lower the score.
      clusters.setIdf(cluster, (float) Math.max(idf, 1e-6));
    }
  }

  /** Replaces this profile with that of the document with the given tokens, and returns this. */
  TfIdfProfile of(TokenCodes codes, long firstToken, int length) {
    countTerms(codes, firstToken, length);
    size = 0;
    for (int i = 0; i < distinct; i++) {
      int cluster = present[i];
      float score = frequencies[cluster] * clusters.idf(cluster);
      int at = size;
      for (; at > 0 && scores[at - 1] < score; at--) {
        scores[at] = scores[at - 1];
        ranked[at] = ranked[at - 1];
      }
      scores[at] = score;
      ranked[at] = cluster;
      size = Math.min(size + 1, MAX_MEMBERSHIPS);
    }
    return this;
  }

  private void countTerms(TokenCodes codes, long first, int length) {
    while (distinct > 0) {
      frequencies[present[--distinct]] = 0;
    }
    tokens = length;
    for (int i = 0; i < tokens; i++) {
      int cluster = clusterOf[codes.get(first + i)];
      if (frequencies[cluster]++ == 0) {
        present[distinct++] = cluster;
      }
    }
  }

  int size() {
    return size;
  }

  int cluster(int rank) {
    return ranked[rank];
  }

  /** Returns the decision tree's input: the scores, padded with zeros, and then the token count. */
  float[] features() {
    float[] features = scores.clone();
    Arrays.fill(features, size, MAX_MEMBERSHIPS, 0);
    features[MAX_MEMBERSHIPS] = tokens;
    return features;
  }
}
