package dev.jgem.cli.commands;

import dev.jgem.cli.output.ConsoleStreams;
import java.io.IOException;

/** A command whose options picocli has filled in. */
public interface Subcommand {
  /**
   * Runs the command and returns its exit status. If the command throws, {@code FailureMessage}
   * chooses the message and the status.
   */
  int run(ConsoleStreams streams) throws IOException, InterruptedException;
}
