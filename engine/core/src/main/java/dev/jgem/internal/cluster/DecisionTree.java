package dev.jgem.internal.cluster;

import static dev.jgem.layout.records.ClusterLayout.FEATURE_AT;
import static dev.jgem.layout.records.ClusterLayout.LEAF;
import static dev.jgem.layout.records.ClusterLayout.MAX_MEMBERSHIPS;
import static dev.jgem.layout.records.ClusterLayout.TREE_NODES;
import static dev.jgem.layout.records.ClusterLayout.VALUE_AT;
import static dev.jgem.layout.records.ClusterLayout.nodeAt;
import static dev.jgem.layout.records.ScalarLayouts.F32;
import static dev.jgem.layout.records.ScalarLayouts.I32;

import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * A classification tree (CART, split by Gini impurity) that predicts a document's cut-off, from 1
 * to the paper's r_max. The children of node n are the nodes 2n + 1 and 2n + 2.
 */
record DecisionTree(MemorySegment nodes) {
  /** The minimum number of examples in a leaf. With fewer, the leaf's quantile is unreliable. */
  static final int MIN_LEAF = 100;

  /** The features of a document, and the cut-off that one query needed to find it. */
  static final class Example {
    private final float[] features;
    private final int label;

    Example(float[] features, int label) {
      this.features = features;
      this.label = label;
    }
  }

  int predict(float[] features) {
    int node = 0;
    while (feature(node) != LEAF) {
      node = 2 * node + (features[feature(node)] <= value(node) ? 1 : 2);
    }
    return (int) value(node);
  }

  /** Makes the tree predict {@code label} for everything. */
  void fix(int label) {
    set(0, LEAF, label);
  }

  /**
   * Grows the tree. Each leaf predicts the smallest label that is at least as large as the labels
   * of the fraction {@code coverage} of its examples.
   */
  void fit(List<Example> examples, double coverage) {
    grow(0, new ArrayList<>(examples), coverage);
  }

  private void grow(int node, List<Example> examples, double coverage) {
    int[] counts = new int[MAX_MEMBERSHIPS + 1];
    examples.forEach(example -> counts[example.label]++);
    double bestPurity = purity(counts, examples.size()) + 1e-6;
    int bestFeature = LEAF;
    int bestSize = 0;
    int features = 2 * node + 2 < TREE_NODES ? examples.getFirst().features.length : 0;
    for (int feature = 0; feature < features; feature++) {
      sortBy(examples, feature);
      int[] left = new int[counts.length];
      int[] right = counts.clone();
      for (int size = 1; size <= examples.size() - MIN_LEAF; size++) {
        Example last = examples.get(size - 1);
        left[last.label]++;
        right[last.label]--;
        double purity = purity(left, size) + purity(right, examples.size() - size);
        boolean separable = last.features[feature] < examples.get(size).features[feature];
        if (size >= MIN_LEAF && separable && purity > bestPurity) {
          bestPurity = purity;
          bestFeature = feature;
          bestSize = size;
        }
      }
    }
    if (bestFeature == LEAF) {
      set(node, LEAF, quantile(counts, coverage * examples.size()));
      return;
    }
    sortBy(examples, bestFeature);
    set(node, bestFeature, examples.get(bestSize - 1).features[bestFeature]);
    grow(2 * node + 1, examples.subList(0, bestSize), coverage);
    grow(2 * node + 2, examples.subList(bestSize, examples.size()), coverage);
  }

  private static void sortBy(List<Example> examples, int feature) {
    examples.sort(Comparator.comparingDouble(example -> example.features[feature]));
  }

  /** Returns {@code size * (1 - Gini impurity)} for a group with the given count of each label. */
  private static double purity(int[] counts, int size) {
    double squares = 0;
    for (int count : counts) {
      squares += (double) count * count;
    }
    return squares / size;
  }

  private static int quantile(int[] counts, double needed) {
    int label = 1;
    for (int covered = counts[1]; covered < needed; covered += counts[label]) {
      label++;
    }
    return label;
  }

  private int feature(int node) {
    return nodes.get(I32, nodeAt(node) + FEATURE_AT);
  }

  private float value(int node) {
    return nodes.get(F32, nodeAt(node) + VALUE_AT);
  }

  private void set(int node, int feature, float value) {
    nodes.set(I32, nodeAt(node) + FEATURE_AT, feature);
    nodes.set(F32, nodeAt(node) + VALUE_AT, value);
  }
}
