package dev.jgem.io.internal;

import dev.jgem.Document;
import dev.jgem.IndexOptions;
import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Lets the command line start a Spark build without depending on Spark. The Spark module provides
 * this interface as a {@link java.util.ServiceLoader} service.
 */
public interface ClusterBuilds {
  /**
   * The settings of a build.
   *
   * @param index the path or URI of the index
   * @param master the Spark master. Null means the master given to spark-submit, or the local
   *     machine if there is none.
   */
  record Request(
      String index, int shards, @Nullable String master, int dimensions, IndexOptions options) {}

  /** The size of a finished index. */
  record Totals(long documents, long tokens, long diskBytes) {}

  /** A build in progress. Closing it discards any output that has not been published. */
  interface Build extends Closeable {
    void setProperty(String name, String value);

    void add(Document document) throws IOException;

    Totals finish() throws IOException;
  }

  Build start(Request request) throws IOException;
}
