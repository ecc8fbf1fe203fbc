package dev.jgem.cli;

import dev.jgem.cli.commands.AddCommand;
import dev.jgem.cli.commands.BackupCommand;
import dev.jgem.cli.commands.BenchCommand;
import dev.jgem.cli.commands.BuildCommand;
import dev.jgem.cli.commands.CheckCommand;
import dev.jgem.cli.commands.CompactCommand;
import dev.jgem.cli.commands.CompletionCommand;
import dev.jgem.cli.commands.DeleteCommand;
import dev.jgem.cli.commands.DemoCommand;
import dev.jgem.cli.commands.EvalCommand;
import dev.jgem.cli.commands.ExportCommand;
import dev.jgem.cli.commands.InfoCommand;
import dev.jgem.cli.commands.ListCommand;
import dev.jgem.cli.commands.PlanCommand;
import dev.jgem.cli.commands.SearchCommand;
import dev.jgem.cli.commands.SparkCommand;
import dev.jgem.cli.commands.Subcommand;
import dev.jgem.cli.commands.TuneCommand;
import dev.jgem.cli.commands.UpdateCommand;
import dev.jgem.cli.output.ConsoleStreams;
import dev.jgem.cli.output.EnumNames;
import dev.jgem.cli.output.FailureMessage;
import dev.jgem.cli.output.ResultStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Objects;
import java.util.Properties;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** Parses the arguments, runs one command, and turns its outcome into an exit status. */
@Command(
    name = "jgem",
    description = "An embedded multi-vector search engine.",
    scope = ScopeType.INHERIT,
    mixinStandardHelpOptions = true,
    sortOptions = false,
    abbreviateSynopsis = true,
    footerHeading = "%nExamples:%n",
    footer = {"  jgem build idx notes", "  jgem search idx \"why do cats purr?\""},
    versionProvider = Main.Version.class,
    subcommands = {
      BuildCommand.class,
      SearchCommand.class,
      ListCommand.class,
      AddCommand.class,
      UpdateCommand.class,
      DeleteCommand.class,
      CompactCommand.class,
      BackupCommand.class,
      ExportCommand.class,
      InfoCommand.class,
      CheckCommand.class,
      EvalCommand.class,
      BenchCommand.class,
      TuneCommand.class,
      PlanCommand.class,
      SparkCommand.class,
      DemoCommand.class,
      CompletionCommand.class
    })
public final class Main {
  @Option(
      names = "--verbose",
      scope = ScopeType.INHERIT,
      description = "Print a stack trace with an error.")
  boolean verbose;

  Main() {}

  /** Runs a command and exits with its status. */
  public static void main(String[] args) {
    LogSetup.install();
    // System.out is avoided because it hides write errors and follows the locale's encoding.
    System.exit(
        run(
            new FileOutputStream(FileDescriptor.out),
            new FileOutputStream(FileDescriptor.err),
            args));
  }

  /** Runs a command, and returns 0 on success, 1 on failure, and 2 for bad usage or input. */
  public static int run(OutputStream out, OutputStream err, String... args) {
    Main main = new Main();
    ConsoleStreams streams = new ConsoleStreams(out, err);
    int status = ExitCode.OK;
    try {
      status = main.execute(args, streams);
      streams.out.flush();
      return status;
    } catch (ParameterException e) {
      streams.log("jgem: " + e.getMessage());
      UnmatchedArgumentException.printSuggestions(e, streams.err);
      streams.log("Try '" + e.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
      return ExitCode.USAGE;
    } catch (IOException | InterruptedException | RuntimeException | Error e) {
      if (e instanceof ResultStream.WriteException write && write.readerLeft()) {
        return status;
      }
      if (e instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
      FailureMessage failure = FailureMessage.of(e);
      streams.log("jgem: " + failure.message());
      if (main.verbose) {
        e.printStackTrace(streams.err);
      }
      return failure.status();
    } finally {
      streams.err.flush();
    }
  }

  /** Returns a parser for all commands, which stores the top-level options in this object. */
  CommandLine parser() {
    CommandLine parser =
        new CommandLine(this)
            .setExpandAtFiles(false)
            .setColorScheme(CommandLine.Help.defaultColorScheme(CommandLine.Help.Ansi.OFF));
    EnumNames.register(parser);
    return parser;
  }

  private int execute(String[] args, ConsoleStreams streams)
      throws IOException, InterruptedException {
    StringWriter help = new StringWriter();
    CommandLine parser = parser().setOut(new PrintWriter(help));
    ParseResult parsed = parser.parseArgs(args);
    if (CommandLine.printHelpIfRequested(parsed)) {
      streams.out.write(help.toString());
      return ExitCode.OK;
    }
    CommandLine named = parsed.asCommandLineList().getLast();
    if (named.getCommandSpec().userObject() instanceof Subcommand command) {
      return command.run(streams);
    }
    named.usage(streams.err);
    return ExitCode.USAGE;
  }

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() throws IOException {
      Properties properties = new Properties();
      try (InputStream in = Main.class.getResourceAsStream("version.properties")) {
        properties.load(Objects.requireNonNull(in, "version.properties"));
      }
      return new String[] {"jgem " + properties.getProperty("version")};
    }
  }
}
