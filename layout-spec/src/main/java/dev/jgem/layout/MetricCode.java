package dev.jgem.layout;

/** The metric of an index, as the manifest records it. */
public enum MetricCode {
  COSINE(1),
  DOT(2),
  L2(3);

  private final int code;

  MetricCode(int code) {
    this.code = code;
  }

  int code() {
    return code;
  }
}
