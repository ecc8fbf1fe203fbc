package dev.jgem.perf.gate;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.InvalidInputException;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.FolderCleanup;
import dev.jgem.perf.data.GeneratedSet;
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

/** Compares two revisions, and fails on a slowdown beyond the noise or on a loss of recall. */
@Command(name = "gate", description = "Exits with 1 if NEW is slower than OLD, or has less recall.")
public final class GateCommand implements Callable<Integer> {
  private static final int GENERATED_DOCUMENTS = 5000;

  @Parameters(index = "0", paramLabel = "OLD")
  private String oldName = "";

  @Parameters(index = "1", paramLabel = "NEW")
  private String newName = "";

  @Parameters(
      index = "2..*",
      paramLabel = "JMH_ARG",
      description = "After --. Default: whole queries at the default effort.")
  private List<String> jmh = new ArrayList<>();

  @Option(names = "--set", description = "A benchmark set (default: generated vectors).")
  private @Nullable Path set;

  @Option(names = "--repository", description = "Default: the current folder.")
  private Path repository = Path.of("").toAbsolutePath();

  @Option(
      names = "--rounds",
      description = "JMH runs of each revision (default: ${DEFAULT-VALUE}).")
  private int rounds = 10;

  @Option(names = "--tolerance", description = "A slowdown to accept (default: ${DEFAULT-VALUE}).")
  private double tolerance = 0.02;

  @Option(
      names = "--recall-tolerance",
      description = "A loss to accept (default: ${DEFAULT-VALUE}).")
  private double recallTolerance = 0.005;

  @Spec private CommandSpec spec = CommandSpec.create();

  @Override
  public Integer call() throws IOException, InterruptedException {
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

  /** The ratio in each round, for the benchmarks that both revisions have. */
  private Map<String, double[]> timeInTurns(BuiltRevision old, BuiltRevision fresh)
      throws IOException, InterruptedException {
    List<String> arguments =
        jmh.isEmpty()
            ? List.of("QueryBenchmark", "-p", "effort=BALANCED", "-p", "strategy=AUTO")
            : jmh;
    Map<String, double[]> ratios = new LinkedHashMap<>();
    for (int round = 0; round < rounds; round++) {
      // They swap places, so that neither gains from going first.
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
