package dev.jgem.lucene.internal.format;

import org.apache.lucene.index.SegmentInfo;

/**
 * The attribute of a flushed segment that counts its tokens that no codebook describes, and that
 * searches therefore scan.
 */
public final class ScannedTokens {
  private static final String ATTRIBUTE = "Jgem.scannedTokens";

  private ScannedTokens() {}

  /** Returns the count, which is 0 for a merged segment. */
  public static long of(SegmentInfo segment) {
    String count = segment.getAttribute(ATTRIBUTE);
    return count == null ? 0 : Long.parseLong(count);
  }

  static void add(SegmentInfo segment, long tokens) {
    if (tokens > 0) {
      segment.putAttribute(ATTRIBUTE, Long.toString(of(segment) + tokens));
    }
  }
}
