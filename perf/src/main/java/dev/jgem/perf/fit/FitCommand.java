package dev.jgem.perf.fit;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.Effort;
import dev.jgem.Storage;
import dev.jgem.internal.audit.RecallAims;
import dev.jgem.internal.search.plan.EffortSettings;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.MarkdownTable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs a {@link SettingsSearch} for each effort, and prints the settings before and after. */
@Command(
    name = "fit",
    description =
        "Finds the cheapest search settings that give each effort its documented recall "
            + "on every set.",
    footer = {
      "  perf/run fit mixed squad scifact --reuse",
      "  perf/run fit mixed --efforts balanced --rounds 1 --queries 300"
    })
public final class FitCommand extends BenchmarkCommand {
  @Parameters(
      paramLabel = "SET",
      arity = "1..*",
      description =
          "The benchmark sets. The search cost on the first set weighs as much as the cost "
              + "on all the others together.")
  private List<Path> sets = new ArrayList<>();

  @Option(
      names = "--efforts",
      split = ",",
      description = "The efforts to fit (default: fast,balanced,accurate).")
  private List<Effort> efforts = PRESETS;

  @Option(
      names = "--rounds",
      description = "How many times to vary each setting (default: ${DEFAULT-VALUE}).")
  private int rounds = 3;

  @Option(
      names = "--margin",
      description =
          "A safety margin: allow this fraction fewer missed hits than the effort's recall "
              + "permits (default: ${DEFAULT-VALUE}).")
  private double margin = 0.05;

  @Override
  public void run() throws IOException {
    requireNotNegative("--rounds", rounds);
    requireWithin("--margin", margin, 0, 1);
    List<SettingsTrial> trials = new ArrayList<>();
    try {
      for (Path folder : sets) {
        BenchSet set = new BenchSet(folder);
        trials.add(
            new SettingsTrial(
                workspace().index(set, Storage.F16, false).index(), set.workload().limit(queries)));
      }
      MarkdownTable table =
          table(
              "Effort",
              "Settings",
              "Least recall",
              "Work against the present",
              "For EffortSettings");
      for (int level = 0; level < PRESETS.size(); level++) {
        if (efforts.contains(PRESETS.get(level))) {
          SettingsSearch search =
              new SettingsSearch(
                  trials, 1 - (1 - RecallAims.of(level)) * (1 - margin), EffortSettings.at(level));
          print(table, PRESETS.get(level), "present", search.best());
          search.improve(rounds);
          print(table, PRESETS.get(level), "fitted", search.best());
        }
      }
    } finally {
      trials.forEach(SettingsTrial::close);
    }
  }

  private static void print(
      MarkdownTable table, Effort effort, String name, SettingsSearch.Result result) {
    table.row(
        lower(effort),
        name,
        number(result.leastRecall(), 4),
        number(result.work(), 3),
        result.asJava());
  }
}
