package dev.jgem;

/** How two token vectors are compared. A higher score is better under every metric. */
public enum Metric {
  /** Cosine similarity. jgem scales each vector to unit length, and takes the dot product. */
  COSINE,
  /** The dot product of the vectors as given. */
  DOT,
  /** The negated Euclidean distance. */
  L2
}
