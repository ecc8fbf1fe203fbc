package dev.jgem.spark.internal;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.SparkEnv;
import org.apache.spark.util.Utils;

/**
 * A task's temporary folder on its executor's local disk. It lies inside Spark's scratch folder
 * under {@code SPARK_LOCAL_DIRS} or {@code spark.local.dir}, so Spark removes it if the executor is
 * killed.
 */
record TaskFolder(Path path) implements Closeable {
  static TaskFolder create() throws IOException {
    return new TaskFolder(
        Files.createTempDirectory(Path.of(Utils.getLocalDir(SparkEnv.get().conf())), "jgem-"));
  }

  List<Path> files() throws IOException {
    try (Stream<Path> files = Files.list(path)) {
      return files.toList();
    }
  }

  @Override
  public void close() throws IOException {
    for (Path file : files()) {
      Files.delete(file);
    }
    Files.delete(path);
  }
}
