package dev.jgem.perf.gate;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.InvalidInputException;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.FolderCleanup;
import dev.jgem.perf.data.GeneratedSet;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.MarkdownTable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/**
 * Compares two git revisions, and fails on a statistically significant slowdown or a loss of
 * recall.
 */
@Command(
    name = "gate",
    description = {
      "Compares the speed and recall of two git revisions.",
      "Builds both revisions, and exits with status 1 if NEW is slower than OLD or has "
          + "lower recall."
    },
    footer = {
      "  perf/run gate main my-branch",
      "  perf/run gate v1 v2 --set mixed -- KernelBenchmark.maxSim -p twin=simd"
    })
public final class GateCommand implements Callable<Integer> {
  private static final int GENERATED_DOCUMENTS = 5000;

  @Parameters(index = "0", paramLabel = "OLD", description = "The git revision to compare against.")
  private String oldName = "";

  @Parameters(index = "1", paramLabel = "NEW", description = "The git revision to test.")
  private String newName = "";

  @Parameters(
      index = "2..*",
      paramLabel = "JMH_ARG",
      description =
          "Arguments for JMH, given after -- (default: time whole queries at the default "
              + "effort).")
  private List<String> jmh = new ArrayList<>();

  @Option(names = "--set", description = "The benchmark set to search (default: a generated set).")
  private @Nullable Path set;

  @Option(names = "--repository", description = "The git repository (default: the current folder).")
  private Path repository = Path.of("").toAbsolutePath();

  @Option(
      names = "--rounds",
      description =
          "How many times to run JMH on each revision, at least 3 (default: "
              + "${DEFAULT-VALUE}).")
  private int rounds = 10;

  @Option(
      names = "--tolerance",
      description = "The largest slowdown to accept, as a fraction (default: ${DEFAULT-VALUE}).")
  private double tolerance = 0.02;

  @Option(
      names = "--recall-tolerance",
      description = "The largest drop in recall to accept (default: ${DEFAULT-VALUE}).")
  private double recallTolerance = 0.005;

  @Spec private CommandSpec spec = CommandSpec.create();

  @Override
  public Integer call() throws IOException, InterruptedException {
    BenchmarkCommand.requireNotNegative("--tolerance", tolerance);
    BenchmarkCommand.requireWithin("--recall-tolerance", recallTolerance, 0, 1);
    if (rounds < 3) {
      throw new InvalidInputException("--rounds must be at least 3, or the noise is unknown");
    }
    Path work = Files.createTempDirectory("jgem-gate");
    try {
      Path data = set == null ? work.resolve("generated") : new BenchSet(set).folder();
      BuiltRevision old = new BuiltRevision(repository, oldName, work.resolve("old"), data);
      BuiltRevision fresh = new BuiltRevision(repository, newName, work.resolve("new"), data);
      if (set == null) {
        GeneratedSet.write(data, GENERATED_DOCUMENTS);
      }
      System.err.println("building both revisions and their indexes");
      boolean recallHolds = compareRecalls(old.recalls(), fresh.recalls());
      boolean speedHolds = compareTimes(timeInTurns(old, fresh));
      spec.commandLine().getOut().println(recallHolds && speedHolds ? "\npassed" : "\nFAILED");
      return recallHolds && speedHolds ? 0 : 1;
    } finally {
      FolderCleanup.delete(work);
    }
  }

  /**
   * Prints the recalls, and returns whether every old one is still reached within the tolerance.
   */
  boolean compareRecalls(Map<String, Double> old, Map<String, Double> fresh) {
    MarkdownTable table =
        new MarkdownTable(spec.commandLine().getOut(), "Search", "Old recall", "New recall", "");
    boolean holds = !old.isEmpty();
    for (Map.Entry<String, Double> before : old.entrySet()) {
      double after = fresh.getOrDefault(before.getKey(), Double.NaN);
      boolean kept = after >= before.getValue() - recallTolerance;
      table.row(
          before.getKey(), number(before.getValue(), 4), number(after, 4), kept ? "ok" : "LOST");
      holds &= kept;
    }
    return holds;
  }

  /**
   * Times the revisions alternately. Returns the new time divided by the old time in each round,
   * for every benchmark that both revisions have.
   */
  private Map<String, double[]> timeInTurns(BuiltRevision old, BuiltRevision fresh)
      throws IOException, InterruptedException {
    List<String> arguments =
        jmh.isEmpty()
            ? List.of("QueryBenchmark", "-p", "effort=BALANCED", "-p", "strategy=AUTO")
            : jmh;
    Map<String, double[]> ratios = new LinkedHashMap<>();
    for (int round = 0; round < rounds; round++) {
      // The revisions alternate in going first, so that the order favours neither.
      boolean oldFirst = round % 2 == 0;
      Map<String, Double> first = (oldFirst ? old : fresh).times(arguments);
      Map<String, Double> second = (oldFirst ? fresh : old).times(arguments);
      for (Map.Entry<String, Double> time : first.entrySet()) {
        Double other = second.get(time.getKey());
        if (other != null) {
          double ratio = oldFirst ? other / time.getValue() : time.getValue() / other;
          ratios.computeIfAbsent(time.getKey(), name -> new double[rounds])[round] = ratio;
          System.err.println(
              "round " + (round + 1) + ": " + time.getKey() + " " + number(ratio, 3));
        }
      }
    }
    return ratios;
  }

  /** Prints the time ratios, and returns true if no benchmark became slower. */
  boolean compareTimes(Map<String, double[]> ratios) {
    if (ratios.isEmpty()) {
      throw new InvalidInputException("the two revisions have no such benchmark in common");
    }
    MarkdownTable table =
        new MarkdownTable(spec.commandLine().getOut(), "Benchmark", "New / old", "At least", "");
    boolean holds = true;
    for (Map.Entry<String, double[]> benchmark : ratios.entrySet()) {
      SlowdownVerdict verdict = SlowdownVerdict.of(benchmark.getValue(), ratios.size());
      boolean slower = verdict.slowerThan(tolerance);
      table.row(
          benchmark.getKey(),
          number(verdict.ratio(), 3),
          number(verdict.atLeast(), 3),
          slower ? "SLOWER" : "ok");
      holds &= !slower;
    }
    return holds;
  }
}
