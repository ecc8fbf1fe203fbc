package dev.jgem.perf;

import dev.jgem.InvalidInputException;
import dev.jgem.perf.fit.FitCommand;
import dev.jgem.perf.gate.GateCommand;
import dev.jgem.perf.recall.DecayCommand;
import dev.jgem.perf.recall.DriftCommand;
import dev.jgem.perf.recall.LongQueriesCommand;
import dev.jgem.perf.recall.NoiseCommand;
import dev.jgem.perf.recall.RecallCommand;
import dev.jgem.perf.serving.GrowCommand;
import dev.jgem.perf.serving.ServingCommand;
import dev.jgem.perf.serving.SoakCommand;
import dev.jgem.perf.serving.StartupCommand;
import dev.jgem.perf.serving.WritesCommand;
import dev.jgem.perf.sets.AskCommand;
import dev.jgem.perf.sets.EncodeCommand;
import dev.jgem.perf.sets.GenerateCommand;
import dev.jgem.perf.speed.AblationsCommand;
import dev.jgem.perf.speed.FiltersCommand;
import dev.jgem.perf.speed.LuceneCommand;
import dev.jgem.perf.speed.PresetsCommand;
import dev.jgem.perf.speed.ProfileCommand;
import dev.jgem.perf.speed.ScaleCommand;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The benchmarks' command line. Results are Markdown tables on standard output. */
@Command(
    name = "perf/run",
    description = "Benchmarks of jgem. `perf/run jmh ARGS` runs JMH.",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    subcommands = {
      GenerateCommand.class,
      EncodeCommand.class,
      AskCommand.class,
      PresetsCommand.class,
      LuceneCommand.class,
      NoiseCommand.class,
      LongQueriesCommand.class,
      DriftCommand.class,
      DecayCommand.class,
      ProfileCommand.class,
      AblationsCommand.class,
      ScaleCommand.class,
      GrowCommand.class,
      FiltersCommand.class,
      WritesCommand.class,
      ServingCommand.class,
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
