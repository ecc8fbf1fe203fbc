package dev.jgem.io.internal;

import dev.jgem.Document;
import dev.jgem.IndexOptions;
import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * How the command line reaches Spark without depending on it: a service that is there only when the
 * Spark module is.
 */
public interface ClusterBuilds {
  /**
   * What to build.
   *
   * @param index a path or a URI
   * @param master null for that of spark-submit, or else this machine
   */
  record Request(
      String index, int shards, @Nullable String master, int dimensions, IndexOptions options) {}

  /** What was built. */
  record Totals(long documents, long tokens, long diskBytes) {}

  /** One build. Closing it discards whatever it has not published. */
  interface Build extends Closeable {
    void setProperty(String name, String value);

    void add(Document document) throws IOException;

    Totals finish() throws IOException;
  }

  Build start(Request request) throws IOException;
}
