package dev.jgem.perf.gate;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

/** Tests the gate's decisions on simulated measurements. */
class GateTest {
  private final GateCommand gate = new GateCommand();
  private final CommandLine command =
      new CommandLine(gate)
          .setOut(new PrintWriter(Writer.nullWriter()))
          .setErr(new PrintWriter(Writer.nullWriter()));

  /** Returns how many of 1,000 runs of the gate fail when each round's ratio has 10% noise. */
  private long failures(double slowdown) {
    Random random = new Random(1);
    return IntStream.range(0, 1000)
        .mapToObj(
            run ->
                IntStream.range(0, 10)
                    .mapToDouble(i -> slowdown * Math.exp(0.1 * random.nextGaussian()))
                    .toArray())
        .filter(ratios -> !gate.compareTimes(Map.of("search", ratios)))
        .count();
  }

  @Test
  void failsOnASlowdownAndRarelyOnNoise() {
    assertThat(failures(1.2)).isGreaterThan(970);
    assertThat(failures(1)).isLessThan(30);
    assertThat(failures(0.8)).isZero();
  }

  @Test
  void failsOnLostOrMissingRecall() {
    Map<String, Double> old = Map.of("fast", 0.91, "balanced", 0.96);
    assertThat(gate.compareRecalls(old, Map.of("fast", 0.95, "balanced", 0.958))).isTrue();
    assertThat(gate.compareRecalls(old, Map.of("fast", 0.95, "balanced", 0.95))).isFalse();
    assertThat(gate.compareRecalls(old, Map.of("fast", 0.95))).isFalse();
    assertThat(gate.compareRecalls(Map.of(), Map.of())).isFalse();
  }

  @Test
  void readsJmhsScoresByNameAndParameters(@TempDir Path folder) throws IOException {
    Path csv =
        Files.writeString(
            folder.resolve("jmh.csv"),
            """
            "Benchmark","Mode","Threads","Samples","Score","Score Error (99.9%)","Unit","Param: a","Param: b"
            "x.y.Query.search","avgt",1,3,12.5,NaN,"us/op",FAST,
            "x.y.Query.search","avgt",1,3,20.25,1.0,"us/op",,2
            """);
    assertThat(JmhResults.read(csv))
        .isEqualTo(Map.of("Query.search FAST", 12.5, "Query.search 2", 20.25));
  }

  @Test
  void refusesTooFewRoundsToKnowTheNoise() {
    assertThat(command.execute("a", "b", "--rounds", "2")).isNotZero();
  }
}
