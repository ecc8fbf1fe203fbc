package dev.jgem.perf;

import dev.jgem.InvalidInputException;
import dev.jgem.perf.fit.FitCommand;
import dev.jgem.perf.gate.GateCommand;
import dev.jgem.perf.graph.AblationsCommand;
import dev.jgem.perf.graph.GraphCostCommand;
import dev.jgem.perf.graph.ParametersCommand;
import dev.jgem.perf.graph.RoutesCommand;
import dev.jgem.perf.recall.DecayCommand;
import dev.jgem.perf.recall.DriftCommand;
import dev.jgem.perf.recall.LongQueriesCommand;
import dev.jgem.perf.recall.NoiseCommand;
import dev.jgem.perf.recall.RecallCommand;
import dev.jgem.perf.serving.GrowCommand;
import dev.jgem.perf.serving.ManyIndexesCommand;
import dev.jgem.perf.serving.OpenSearchCommand;
import dev.jgem.perf.serving.ServingCommand;
import dev.jgem.perf.serving.SoakCommand;
import dev.jgem.perf.serving.StartupCommand;
import dev.jgem.perf.serving.WritesCommand;
import dev.jgem.perf.sets.AskCommand;
import dev.jgem.perf.sets.EncodeCommand;
import dev.jgem.perf.sets.GenerateCommand;
import dev.jgem.perf.speed.FiltersCommand;
import dev.jgem.perf.speed.GroupsCommand;
import dev.jgem.perf.speed.InLuceneCommand;
import dev.jgem.perf.speed.LuceneCommand;
import dev.jgem.perf.speed.PlanCommand;
import dev.jgem.perf.speed.PresetsCommand;
import dev.jgem.perf.speed.ProfileCommand;
import dev.jgem.perf.speed.ScaleCommand;
import dev.jgem.perf.speed.StorageCommand;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/**
 * The command line of the benchmarks. Commands print their results as Markdown tables on standard
 * output, and their progress on standard error.
 */
@Command(
    name = "perf/run",
    description = {
      "Runs the benchmarks of jgem, and prints the results as Markdown tables.",
      "Most commands take a benchmark set (SET): a folder of documents, queries and exact "
          + "search results. `generate`, `encode` and `ask` make such sets.",
      "`perf/run jmh ARGS` passes ARGS to JMH."
    },
    footerHeading = "%nExamples:%n",
    footer = {"  perf/run generate /tmp/set", "  perf/run presets /tmp/set --passes 1"},
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    subcommands = {
      GenerateCommand.class,
      EncodeCommand.class,
      AskCommand.class,
      PresetsCommand.class,
      LuceneCommand.class,
      InLuceneCommand.class,
      OpenSearchCommand.class,
      NoiseCommand.class,
      LongQueriesCommand.class,
      DriftCommand.class,
      DecayCommand.class,
      ProfileCommand.class,
      AblationsCommand.class,
      ParametersCommand.class,
      RoutesCommand.class,
      GraphCostCommand.class,
      ScaleCommand.class,
      PlanCommand.class,
      StorageCommand.class,
      GrowCommand.class,
      FiltersCommand.class,
      GroupsCommand.class,
      WritesCommand.class,
      ServingCommand.class,
      ManyIndexesCommand.class,
      StartupCommand.class,
      SoakCommand.class,
      RecallCommand.class,
      FitCommand.class,
      GateCommand.class
    })
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    System.exit(commandLine().execute(args));
  }

  static CommandLine commandLine() {
    return new CommandLine(new Main())
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExecutionExceptionHandler(
            (failure, command, parsed) -> {
              if (!(failure instanceof InvalidInputException)) {
                throw failure;
              }
              command.getErr().println("perf: " + failure.getMessage());
              return CommandLine.ExitCode.USAGE;
            });
  }
}
