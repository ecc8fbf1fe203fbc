package dev.jgem.io;

import dev.jgem.Hit;
import dev.jgem.io.internal.trec.JsonRunWriter;
import dev.jgem.io.internal.trec.TableRunWriter;
import dev.jgem.io.internal.trec.TrecRunWriter;
import java.io.IOException;
import java.io.Writer;
import java.util.List;

/**
 * Writes search results one query at a time. Ids are escaped, so no id can break the format. A
 * writer is not thread-safe.
 */
public interface RunWriter {
  /** The output formats. */
  enum Format {
    /** Aligned columns, for people. */
    TABLE,
    /** A TREC run. */
    TREC,
    /** One JSON object. */
    JSON
  }

  /**
   * Starts writing a run to {@code out}. The caller remains responsible for closing {@code out}.
   */
  static RunWriter open(Format format, Writer out) throws IOException {
    return open(format, out, false);
  }

  /**
   * Starts writing a run to {@code out}. The caller remains responsible for closing {@code out}.
   *
   * @param withMetadata whether JSON output has a {@code metadata} object for each hit. A table
   *     shows whatever metadata a hit has, and a TREC run never shows any.
   */
  static RunWriter open(Format format, Writer out, boolean withMetadata) throws IOException {
    return switch (format) {
      case TABLE -> new TableRunWriter(out, true, 0);
      case TREC -> new TrecRunWriter(out, 0);
      case JSON -> new JsonRunWriter(out, withMetadata, 0);
    };
  }

  /** Writes one query's hits, which are given best first. */
  default void write(String queryId, List<Hit> hits) throws IOException {
    writeExplained(queryId, hits.stream().map(Explained::new).toList());
  }

  /** Writes one query's hits with their text and matches, which a TREC run leaves out. */
  void writeExplained(String queryId, List<Explained> hits) throws IOException;

  /**
   * Completes the output and flushes it. JSON output does not parse without this call, so output
   * that an error cut short cannot be mistaken for a complete run.
   */
  void finish() throws IOException;
}
