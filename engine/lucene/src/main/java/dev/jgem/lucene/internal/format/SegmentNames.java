package dev.jgem.lucene.internal.format;

import dev.jgem.layout.FileKind;
import java.io.IOException;
import org.apache.lucene.codecs.CodecUtil;
import org.apache.lucene.index.IndexFileNames;
import org.apache.lucene.index.SegmentInfo;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;

/**
 * Names the files that one consumer writes, and writes and checks their headers. docs/lucene.md
 * describes the bytes.
 */
record SegmentNames(SegmentInfo segment, String suffix) {
  static final int VERSION = 1;
  static final String META = "jgm";

  /** The extension of a part's file of document numbers. */
  static final String NUMBERS = "jgn";

  /**
   * A payload starts at a multiple of this, so that no vector straddles more cache lines than it
   * must.
   */
  static final int ALIGNMENT = 64;

  static String extension(FileKind kind) {
    return switch (kind) {
      case DOCUMENTS -> "jgd";
      case VECTORS -> "jgv";
      case CODEBOOK -> "jgb";
      case CODES -> "jgc";
      case RESIDUALS -> "jgr";
      case POSTINGS -> "jgp";
      case OUTLIERS -> "jgo";
      case DRIFT -> "jgf";
      default -> throw new IllegalArgumentException("a segment has no file of " + kind);
    };
  }

  /** Returns the names of the files of the part with this number. */
  SegmentNames ofPart(int part) {
    return new SegmentNames(segment, (suffix.isEmpty() ? "" : suffix + "_") + part);
  }

  String file(String extension) {
    return IndexFileNames.segmentFileName(segment.name, suffix, extension);
  }

  void writeHeader(IndexOutput out, String extension) throws IOException {
    CodecUtil.writeIndexHeader(out, codecName(extension), VERSION, segment.getId(), suffix);
  }

  void checkHeader(IndexInput in, String extension) throws IOException {
    CodecUtil.checkIndexHeader(in, codecName(extension), VERSION, VERSION, segment.getId(), suffix);
  }

  private static String codecName(String extension) {
    return "Jgem-" + extension;
  }
}
