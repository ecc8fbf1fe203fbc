package dev.jgem.perf.gate;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads JMH's CSV results. Benchmark names and parameters must not contain commas or quotes. */
final class JmhResults {
  private static final int SCORE = 4;
  private static final int FIRST_PARAMETER = 7;

  private JmhResults() {}

  /** Returns the scores, keyed by each benchmark's short name and parameter values. */
  static Map<String, Double> read(Path csv) throws IOException {
    Map<String, Double> scores = new LinkedHashMap<>();
    List<String> lines = Files.readAllLines(csv);
    for (String line : lines.subList(1, lines.size())) {
      List<String> cells = List.of(line.replace("\"", "").split(",", -1));
      String name = cells.getFirst().replaceFirst("^.*\\.(\\w+\\.\\w+)$", "$1");
      String parameters = String.join(" ", cells.subList(FIRST_PARAMETER, cells.size()));
      scores.put(
          (name + " " + parameters).strip().replaceAll(" +", " "),
          Double.parseDouble(cells.get(SCORE)));
    }
    return scores;
  }
}
