package dev.jgem.spark.internal;

import dev.jgem.Document;
import dev.jgem.GraphKind;
import dev.jgem.Index;
import dev.jgem.IndexBuilder;
import dev.jgem.IndexInfo;
import dev.jgem.IndexOptions;
import dev.jgem.Metric;
import dev.jgem.SharedCodebook;
import dev.jgem.Storage;
import dev.jgem.TokenVectors;
import dev.jgem.WriteOptions;
import dev.jgem.layout.FileKind;
import java.io.Closeable;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;

/**
 * The tasks that executors run for a build, each on the documents of one shard. Spark may run any
 * task again, or twice at the same time. The components from {@code metric} to {@code
 * clustersPerDocument} are copied from {@link IndexOptions}.
 */
record ShardTasks(
    HadoopPath staging,
    int dimensions,
    Metric metric,
    Storage storage,
    GraphKind graph,
    long seed,
    int degree,
    int efConstruction,
    int clustersPerDocument,
    TreeMap<String, String> properties)
    implements Serializable {
  static ShardTasks of(
      HadoopPath staging, int dimensions, IndexOptions options, Map<String, String> properties) {
    return new ShardTasks(
        staging,
        dimensions,
        options.metric(),
        options.storage(),
        options.graph(),
        options.seed(),
        options.degree(),
        options.efConstruction(),
        options.clustersPerDocument(),
        new TreeMap<>(properties));
  }

  private IndexOptions.Builder options() {
    IndexOptions.Builder options =
        IndexOptions.builder()
            .metric(metric)
            .storage(storage)
            .graph(graph)
            .seed(seed)
            .degree(degree)
            .efConstruction(efConstruction);
    return clustersPerDocument > 0 ? options.clustersPerDocument(clustersPerDocument) : options;
  }

  static Stream<float[]> tokens(Document document) {
    return Arrays.stream(document.vectors().toArray()).filter(ShardTasks::isToken);
  }

  private static boolean isToken(float[] row) {
    for (float value : row) {
      if (value != 0) {
        return true;
      }
    }
    return false;
  }

  /** Validates a document and counts its tokens, so that bad input fails before any training. */
  long checkedTokens(byte[] packed) {
    Document document = PackedDocument.unpack(packed);
    options().build().validate(document, dimensions);
    return tokens(document).count();
  }

  /**
   * Samples each token with probability {@code chance}, writes the sample to a file in the staging
   * folder, and returns the file's name.
   */
  String sample(Iterator<byte[]> documents, double chance) throws IOException {
    SplittableRandom random = new SplittableRandom(31 * seed + TaskContext.getPartitionId());
    String name = attemptName("sample");
    try (PackedFile.Writer out = new PackedFile.Writer(staging.resolve(name).create())) {
      while (documents.hasNext()) {
        float[][] drawn =
            tokens(PackedDocument.unpack(documents.next()))
                .filter(token -> random.nextDouble() < chance)
                .toArray(float[][]::new);
        if (drawn.length > 0) {
          out.add(new Document(name, TokenVectors.of(drawn)));
        }
      }
      out.finish();
    }
    return name;
  }

  /**
   * Builds a shard on the executor's disk, where files can be mapped, and then copies it to the
   * staging folder. An empty {@code codebook} means that there is no shared codebook.
   */
  @SuppressWarnings("deprecation") // cpus() counts whole cores, which is what threads need.
  BuiltShard build(Iterator<byte[]> documents, byte[] codebook) throws IOException {
    TaskContext task = TaskContext.get();
    IndexOptions.Builder options =
        options()
            .threads(task.cpus())
            .listener((step, done, total) -> task.killTaskIfInterrupted())
            .writeOptions(WriteOptions.builder().background(false).build());
    if (codebook.length > 0) {
      options.codebook(SharedCodebook.fromBytes(codebook));
    }
    try (TaskFolder folder = TaskFolder.create()) {
      IndexInfo info = build(folder.path(), documents, options.build());
      String name = attemptName("shard");
      upload(folder, staging.resolve(name));
      return new BuiltShard(
          name,
          info.documents(),
          info.tokens(),
          folder.files().stream().mapToLong(file -> file.toFile().length()).sum());
    }
  }

  private IndexInfo build(Path folder, Iterator<byte[]> documents, IndexOptions options)
      throws IOException {
    try (IndexBuilder builder = Index.builder(folder, dimensions, options)) {
      for (Map.Entry<String, String> property : properties.entrySet()) {
        builder.setProperty(property.getKey(), property.getValue());
      }
      while (documents.hasNext()) {
        TaskContext.get().killTaskIfInterrupted();
        builder.add(PackedDocument.unpack(documents.next()));
      }
      try (Index index = builder.build()) {
        return index.info();
      }
    }
  }

  /** Copies a shard. The manifest goes last, so that a partial copy is not a valid index. */
  private static void upload(TaskFolder folder, HadoopPath shard) throws IOException {
    try {
      for (Path file :
          folder.files().stream()
              .sorted(Comparator.comparing(each -> each.endsWith(FileKind.MANIFEST_NAME)))
              .toList()) {
        TaskContext.get().killTaskIfInterrupted();
        shard.resolve(String.valueOf(file.getFileName())).write(Files.newInputStream(file));
      }
      shard.syncNames();
    } catch (IOException | RuntimeException e) {
      try (Closeable _ = shard::delete) {
        throw e;
      }
    }
  }

  /**
   * Returns a file name that is unique to this task attempt. The name uses the attempt id, which is
   * unique within an application. The attempt number would repeat when a stage is retried.
   */
  private static String attemptName(String kind) {
    return kind
        + "-"
        + TaskContext.getPartitionId()
        + "-attempt-"
        + TaskContext.get().taskAttemptId();
  }
}
