package dev.jgem.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;

/** Reads the examples from each command's {@code --help}, as a user sees them, and parses them. */
class HelpExamplesTest {
  private static final String HEADING = "\nExamples:\n";
  private static final Pattern SHELL_WORD = Pattern.compile("\"[^\"]*\"|\\S+");

  static Stream<String> commands() {
    return withDescendants(new Main().parser());
  }

  private static Stream<String> withDescendants(CommandLine command) {
    return Stream.concat(
        Stream.of(command.getCommandSpec().qualifiedName()),
        command.getSubcommands().values().stream().flatMap(HelpExamplesTest::withDescendants));
  }

  @ParameterizedTest
  @MethodSource("commands")
  void helpEndsWithExamplesOfTheCommandThatParse(String command) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    assertThat(Main.run(out, out, arguments(command + " --help"))).isZero();
    String help = out.toString(UTF_8).replace(System.lineSeparator(), "\n");
    assertThat(help).containsOnlyOnce(HEADING);

    List<String> examples =
        help.substring(help.indexOf(HEADING) + HEADING.length())
            .replace("\\\n", " ")
            .lines()
            .toList();
    assertThat(examples).hasSizeBetween(1, 2);
    for (String example : examples) {
      assertThat(example + " ").startsWith("  " + command + " ");
      CommandLine parsed =
          new Main().parser().parseArgs(arguments(example)).asCommandLineList().getLast();
      assertThat(parsed.getSubcommands()).as("%s names a command that runs", example).isEmpty();
    }
  }

  /** Splits a line as a shell would, and drops the program's name and any redirection. */
  private static String[] arguments(String line) {
    return SHELL_WORD
        .matcher(line)
        .results()
        .map(MatchResult::group)
        .takeWhile(word -> !word.equals(">"))
        .skip(1)
        .map(word -> word.replace("\"", ""))
        .toArray(String[]::new);
  }
}
