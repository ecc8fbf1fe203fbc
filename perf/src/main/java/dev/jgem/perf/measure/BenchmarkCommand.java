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

/** The base class of the benchmark commands, with their common options and their workspace. */
public abstract class BenchmarkCommand implements Callable<Integer> {
  public static final List<Effort> PRESETS = List.of(Effort.FAST, Effort.BALANCED, Effort.ACCURATE);

  /**
   * Write options under which maintenance runs only when it is called, so that results are
   * repeatable. Maintenance then uses every core.
   */
  public static final WriteOptions MANUAL_MAINTENANCE =
      WriteOptions.builder()
          .background(false)
          .threads(Runtime.getRuntime().availableProcessors())
          .build();

  @Option(
      names = "--work",
      description = "The folder that keeps the indexes (default: ${DEFAULT-VALUE}).")
  private Path work = Path.of(System.getProperty("user.home"), ".cache", "jgem-perf");

  @Option(
      names = "--reuse",
      description = "Use the indexes that an earlier run built from the same sets.")
  private boolean reuse;

  @Option(
      names = "--queries",
      description = "The maximum number of queries (default: all, or the command's own limit).")
  public int queries = Integer.MAX_VALUE;

  @Option(
      names = "--passes",
      description = "How many times to time each query (default: ${DEFAULT-VALUE}).")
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

  /** Prints the headings of a new table on standard output, and returns the table. */
  public MarkdownTable table(String... headings) {
    return new MarkdownTable(spec.commandLine().getOut(), headings);
  }

  /** Throws {@link InvalidInputException} unless the option's value is at least 1. */
  public static void requirePositive(String option, int value) {
    if (value < 1) {
      throw new InvalidInputException(option + " must be at least 1");
    }
  }

  /** Throws {@link InvalidInputException} unless the option's value is finite and above 0. */
  public static void requireAboveZero(String option, double value) {
    if (!Double.isFinite(value) || value <= 0) {
      throw new InvalidInputException(option + " must be a finite number above 0");
    }
  }

  /** Throws {@link InvalidInputException} unless the option's value is finite and at least 0. */
  public static void requireNotNegative(String option, double value) {
    if (!Double.isFinite(value) || value < 0) {
      throw new InvalidInputException(option + " must be a finite number of at least 0");
    }
  }

  /** Throws {@link InvalidInputException} unless the option's value is from min to max. */
  public static void requireWithin(String option, double value, int min, int max) {
    if (Double.isNaN(value) || value < min || value > max) {
      throw new InvalidInputException(option + " must be from " + min + " to " + max);
    }
  }

  public static String lower(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT);
  }
}
