package dev.jgem.cli.commands;

import dev.jgem.cli.output.ConsoleStreams;
import java.io.IOException;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
    name = "completion",
    description = {
      "Print a completion script for bash and zsh.",
      "Use it with: source <(jgem completion)"
    },
    footer = "  jgem completion > jgem-completion.bash")
public final class CompletionCommand implements Subcommand {
  /** Matches the script's lists of enum constants, which jgem spells in lower case. */
  private static final Pattern CHOICES = Pattern.compile("(?<=_option_args=)[(\"].*(?= # )");

  @Spec CommandSpec spec = CommandSpec.create();

  @Override
  public int run(ConsoleStreams streams) throws IOException {
    String script = AutoComplete.bash("jgem", spec.root().commandLine());
    streams.out.write(
        CHOICES
            .matcher(script)
            .replaceAll(line -> Matcher.quoteReplacement(line.group().toLowerCase(Locale.ROOT))));
    return ExitCode.OK;
  }
}
