package dev.jgem.layout;

/** How an index's graph is built, as the manifest records it. Format version 1 has only FAST. */
public enum GraphCode {
  /** The index has no clusters, memberships, graph or revisions file. */
  NONE(1),
  /** Documents' mean vectors choose the candidates for links, and qEMD chooses among them. */
  FAST(2),
  /** Only qEMD chooses the links. */
  PAPER(3);

  private final int code;

  GraphCode(int code) {
    this.code = code;
  }

  int code() {
    return code;
  }
}
