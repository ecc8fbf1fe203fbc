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

@Command(
    name = "fit",
    description = "The cheapest settings of each effort that reach its recall on every set.")
public final class FitCommand extends BenchmarkCommand {
  @Parameters(
      paramLabel = "SET",
      arity = "1..*",
      description = "The first one's work counts as much as all the others' together.")
  private List<Path> sets = new ArrayList<>();

  @Option(
      names = "--efforts",
      split = ",",
      description = "The efforts to fit (default: all three).")
  private List<Effort> efforts = PRESETS;

  @Option(names = "--rounds", description = "Passes over the settings (default: ${DEFAULT-VALUE}).")
  private int rounds = 3;

  @Option(
      names = "--margin",
      description =
          "The share of an effort's allowed misses to keep in hand (default: ${DEFAULT-VALUE}).")
  private double margin = 0.05;

  @Override
  public void run() throws IOException {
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
