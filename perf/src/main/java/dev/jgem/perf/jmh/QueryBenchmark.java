package dev.jgem.perf.jmh;

import dev.jgem.Document;
import dev.jgem.Effort;
import dev.jgem.Index;
import dev.jgem.SearchOptions;
import dev.jgem.SearchResult;
import dev.jgem.Storage;
import dev.jgem.Strategy;
import dev.jgem.io.ItemKind;
import dev.jgem.io.VectorSource;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.GeneratedSet;
import dev.jgem.perf.data.IndexWorkspace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Times whole queries through the public API. The environment variable {@code JGEM_BENCH_SET} names
 * the benchmark set, which is a generated one by default. {@code JGEM_BENCH_WORK} names the folder
 * where the set's index is built once and kept.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Fork(1)
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 3, time = 1)
public class QueryBenchmark {
  private static final int GENERATED_DOCUMENTS = 5000;

  @Param({"FAST", "BALANCED", "ACCURATE"})
  public Effort effort = Effort.BALANCED;

  @Param({"AUTO", "GEM"})
  public Strategy strategy = Strategy.AUTO;

  @Param("1")
  public int threads;

  private Index index;
  private List<Document> queries;
  private SearchOptions options;
  private int next;

  @Setup
  public void open() throws IOException {
    Map<String, String> environment = System.getenv();
    Path work = Path.of(environment.getOrDefault("JGEM_BENCH_WORK", "target/jmh-work"));
    Path folder =
        Path.of(environment.getOrDefault("JGEM_BENCH_SET", work.resolve("generated").toString()));
    BenchSet set;
    synchronized (QueryBenchmark.class) {
      boolean absent =
          !environment.containsKey("JGEM_BENCH_SET") && !Files.exists(folder.resolve("exact.trec"));
      set = absent ? GeneratedSet.write(folder, GENERATED_DOCUMENTS) : new BenchSet(folder);
      index = Index.open(new IndexWorkspace(work, true).index(set, Storage.F16, false).index());
    }
    queries =
        new ArrayList<>(VectorSource.readAll(set.folder().resolve("queries"), ItemKind.QUERY));
    // Shuffle, so that the queries of each one-second iteration are a fair sample of the set.
    Collections.shuffle(queries, new Random(1));
    options = SearchOptions.builder().effort(effort).strategy(strategy).threads(threads).build();
  }

  @TearDown
  public void close() {
    index.close();
  }

  @Benchmark
  public SearchResult search() {
    next = (next + 1) % queries.size();
    return index.search(queries.get(next).vectors(), options);
  }
}
