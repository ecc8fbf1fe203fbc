package dev.jgem.cli.flags;

import java.nio.file.Path;
import picocli.CommandLine.Parameters;

/** The first argument of every command that works on an index. */
@SuppressWarnings("NullAway.Init") // picocli sets the required fields.
public final class IndexArgument {
  @Parameters(index = "0", paramLabel = "INDEX", description = "The folder of the index.")
  public Path folder;
}
