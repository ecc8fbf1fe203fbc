package dev.jgem.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.IndexOptions;
import dev.jgem.SearchOptions;
import dev.jgem.io.internal.JsonOutput;
import dev.jgem.layout.ShardList;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.agrona.concurrent.IdleStrategy;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.util.Progressable;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Tests a build on executors that run in separate JVMs. */
@Timeout(420)
class ClusterTest {
  @TempDir Path temp;

  /**
   * Blocks the first executor that is about to copy a shard's manifest, and records its process id
   * in a symbolic link.
   */
  public static final class StallingFileSystem extends RawLocalFileSystem {
    @Override
    public URI getUri() {
      return URI.create("stalling:///");
    }

    @Override
    public FSDataOutputStream create(
        org.apache.hadoop.fs.Path file,
        boolean overwrite,
        int buffer,
        short replicas,
        long block,
        Progressable progress)
        throws IOException {
      if (file.getName().equals("manifest.jgem")) {
        try {
          Files.createSymbolicLink(
              Path.of(getConf().get("stalled")), Path.of("" + ProcessHandle.current().pid()));
          new Semaphore(0).acquireUninterruptibly();
        } catch (FileAlreadyExistsException anotherHasStalled) {
          // Only the first executor stalls.
        }
      }
      return super.create(file, overwrite, buffer, replicas, block, progress);
    }
  }

  private static String classPathEntry(Class<?> type) {
    return Path.of(URI.create(type.getProtectionDomain().getCodeSource().getLocation().toString()))
        .toString();
  }

  @Test
  void anExecutorThatIsKilledInMidBuildLeavesWholeShards() throws Exception {
    Files.write(Path.of(System.getenv("SPARK_HOME"), "RELEASE"), new byte[0]);
    Path stalled = temp.resolve("stalled");
    SparkSession spark =
        Frames.session("local-cluster[2,1,1024]", temp)
            .config(
                "spark.executor.extraClassPath",
                Stream.of(
                        ClusterTest.class,
                        SparkIndex.class,
                        Index.class,
                        ShardList.class,
                        JsonOutput.class,
                        IdleStrategy.class)
                    .map(ClusterTest::classPathEntry)
                    .collect(Collectors.joining(File.pathSeparator)))
            .config("spark.hadoop.fs.stalling.impl", StallingFileSystem.class.getName())
            .config("spark.hadoop.stalled", stalled.toString())
            .getOrCreate();
    try {
      List<Document> documents = Frames.documents("d", 1200);
      Path folder = temp.resolve("index");
      CompletableFuture<Void> build =
          CompletableFuture.runAsync(
              () -> {
                try {
                  SparkIndex.build(
                      Frames.of(spark, documents),
                      "stalling://" + folder,
                      4,
                      IndexOptions.defaults());
                } catch (IOException e) {
                  throw new UncheckedIOException(e);
                }
              },
              Thread::startVirtualThread);
      while (!Files.isSymbolicLink(stalled) && !build.isDone()) {
        Thread.sleep(20);
      }
      if (build.isDone()) {
        build.join();
      }
      assertThatThrownBy(() -> Index.open(folder)).isInstanceOf(NoSuchFileException.class);
      ProcessHandle executor =
          ProcessHandle.of(Long.parseLong(Files.readSymbolicLink(stalled).toString()))
              .orElseThrow();
      assertThat(executor).isNotEqualTo(ProcessHandle.current());
      assertThat(executor.destroyForcibly()).isTrue();
      build.join();

      Frames.assertHolds(folder, documents, 4);
      assertThat(
              SparkIndex.search(
                      Frames.of(spark, documents.subList(0, 3)),
                      folder.toString(),
                      SearchOptions.parse("k=1"))
                  .collectAsList())
          .extracting(row -> row.getString(0) + row.getString(2))
          .containsExactlyInAnyOrder("d0d0", "d1d1", "d2d2");
    } finally {
      spark.stop();
    }
  }
}
