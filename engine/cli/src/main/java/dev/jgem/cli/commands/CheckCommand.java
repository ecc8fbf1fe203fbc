package dev.jgem.cli.commands;

import dev.jgem.Index;
import dev.jgem.cli.flags.IndexArgument;
import dev.jgem.cli.output.ConsoleStreams;
import dev.jgem.cli.output.ResultStream;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;

@Command(
    name = "check",
    description = "Read every byte of an index and report any damage.",
    footer = "  jgem check idx")
@SuppressWarnings("NullAway.Init") // picocli sets the required fields.
public final class CheckCommand implements Subcommand {
  @Mixin IndexArgument target;

  @Override
  public int run(ConsoleStreams streams) throws IOException {
    List<String> problems = Index.check(target.folder);
    if (problems.isEmpty()) {
      streams.print(target.folder + ": ok");
      return ExitCode.OK;
    }
    String verdict = target.folder + " failed the check; problems found: " + problems.size();
    try {
      for (String problem : problems) {
        streams.print(problem);
      }
      streams.out.flush();
    } catch (ResultStream.WriteException e) {
      // A closed pipe normally gives status 0, which must not hide a damaged index.
      throw new IOException(verdict, e);
    }
    streams.log("jgem: " + verdict);
    return ExitCode.SOFTWARE;
  }
}
