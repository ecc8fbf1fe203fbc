package dev.jgem.perf.measure;

import dev.jgem.Effort;
import dev.jgem.InvalidInputException;
import dev.jgem.WriteOptions;
import dev.jgem.perf.data.IndexWorkspace;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** What the end-to-end benchmarks have in common. */
public abstract class BenchmarkCommand implements Callable<Integer> {
  public static final List<Effort> PRESETS = List.of(Effort.FAST, Effort.BALANCED, Effort.ACCURATE);

  /** Maintenance runs only when it is called, so that results repeat, and then on every core. */
  public static final WriteOptions MANUAL_MAINTENANCE =
      WriteOptions.builder()
          .background(false)
          .threads(Runtime.getRuntime().availableProcessors())
          .build();

  @Option(names = "--work", description = "Where indexes are kept (default: ${DEFAULT-VALUE}).")
  private Path work = Path.of(System.getProperty("user.home"), ".cache", "jgem-perf");

  @Option(names = "--reuse", description = "Take the indexes of an earlier run as they are.")
  private boolean reuse;

  @Option(
      names = "--queries",
      description = "The most queries to run (default: all, unless the command says otherwise).")
  public int queries = Integer.MAX_VALUE;

  @Option(names = "--passes", description = "Timed runs of each query (default: ${DEFAULT-VALUE}).")
  public int passes = 2;

  @Spec private CommandSpec spec = CommandSpec.create();

  private @Nullable IndexWorkspace workspace;

  public abstract void run() throws IOException, InterruptedException;

  @Override
  public final Integer call() throws IOException, InterruptedException {
    requirePositive("--queries", queries);
    requirePositive("--passes", passes);
    run();
    return 0;
  }

  public IndexWorkspace workspace() {
    if (workspace == null) {
      workspace = new IndexWorkspace(work, reuse);
    }
    return workspace;
  }

  public MarkdownTable table(String... headings) {
    return new MarkdownTable(spec.commandLine().getOut(), headings);
  }

  /** Refuses an option's value unless it is at least 1. */
  public static void requirePositive(String option, int value) {
    if (value < 1) {
      throw new InvalidInputException(option + " must be at least 1");
    }
  }

  public static String lower(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT);
  }
}
