package dev.jgem.cli.commands;

import dev.jgem.cli.output.ConsoleStreams;
import java.io.IOException;

/** A command whose options picocli has filled in. */
public interface Subcommand {
  /** Does the work and returns the exit status. {@code FailureMessage} judges what it throws. */
  int run(ConsoleStreams streams) throws IOException;
}
