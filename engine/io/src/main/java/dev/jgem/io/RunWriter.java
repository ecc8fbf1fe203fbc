package dev.jgem.io;

import dev.jgem.Hit;
import dev.jgem.io.internal.trec.JsonRunWriter;
import dev.jgem.io.internal.trec.TableRunWriter;
import dev.jgem.io.internal.trec.TrecRunWriter;
import java.io.IOException;
import java.io.Writer;
import java.util.List;

/** Writes search results a query at a time. No id can break the format. */
public interface RunWriter {
  /** The forms that results can take. */
  enum Format {
    /** Aligned columns, for people. */
    TABLE,
    /** A TREC run. */
    TREC,
    /** One JSON object. */
    JSON
  }

  /** Starts a run on {@code out}, which stays the caller's to close. */
  static RunWriter open(Format format, Writer out) throws IOException {
    return open(format, out, false);
  }

  /** Starts a run whose hits may carry metadata, which a TREC run has no place for. */
  static RunWriter open(Format format, Writer out, boolean withMetadata) throws IOException {
    return switch (format) {
      case TABLE -> new TableRunWriter(out);
      case TREC -> new TrecRunWriter(out);
      case JSON -> new JsonRunWriter(out, withMetadata);
    };
  }

  /** Writes one query's hits, which are given best first. */
  default void write(String queryId, List<Hit> hits) throws IOException {
    writeExplained(queryId, hits.stream().map(Explained::new).toList());
  }

  /**
   * Writes one query's hits with their text and matches, as far as the format has a place for them.
   */
  void writeExplained(String queryId, List<Explained> hits) throws IOException;

  /** Ends the run. JSON that was cut short by an error lacks this, and so does not parse. */
  void finish() throws IOException;
}
