package dev.jgem.perf;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Checks that the help of every command ends with examples that the command line accepts. */
class HelpTest {
  private static final String PROMPT = "  perf/run ";

  static Set<String> commands() {
    return Main.commandLine().getSubcommands().keySet();
  }

  @Test
  void theMainHelpEndsWithValidExamples() {
    examples("--help").forEach(HelpTest::assertParses);
  }

  @ParameterizedTest
  @MethodSource("commands")
  void aCommandsHelpEndsWithValidExamplesOfThatCommand(String command) {
    for (String[] arguments : examples(command, "--help")) {
      // A command without examples of its own would inherit those of the main help.
      assertThat(arguments).startsWith(command);
      assertParses(arguments);
    }
  }

  @ParameterizedTest
  @MethodSource("commands")
  void everyOptionAndParameterIsDescribed(String command) {
    assertThat(Main.commandLine().getSubcommands().get(command).getCommandSpec().args())
        .allSatisfy(argument -> assertThat(argument.description()).as("%s", argument).isNotEmpty());
  }

  /** Runs a request for help, and returns the arguments of each example that ends the output. */
  private static List<String[]> examples(String... request) {
    StringWriter out = new StringWriter();
    assertThat(Main.commandLine().setOut(new PrintWriter(out)).execute(request)).isZero();
    List<String> lines = out.toString().lines().toList();
    assertThat(lines).containsOnlyOnce("Examples:");
    List<String> examples = lines.subList(lines.indexOf("Examples:") + 1, lines.size());
    // This also fails if an example is so long that picocli wraps it.
    assertThat(examples).isNotEmpty().allMatch(line -> line.startsWith(PROMPT));
    return examples.stream().map(line -> line.substring(PROMPT.length()).split(" ", -1)).toList();
  }

  private static void assertParses(String[] arguments) {
    assertThat(Main.commandLine().parseArgs(arguments).hasSubcommand()).isTrue();
  }
}
