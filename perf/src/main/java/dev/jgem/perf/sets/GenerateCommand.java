package dev.jgem.perf.sets;

import dev.jgem.perf.data.GeneratedSet;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "generate", description = "Writes a benchmark set of generated vectors.")
public final class GenerateCommand implements Callable<Integer> {
  @Parameters(paramLabel = "FOLDER")
  private Path folder = Path.of("");

  @Option(names = "--documents", description = "Default: ${DEFAULT-VALUE}.")
  private int documents = 5000;

  @Override
  public Integer call() throws IOException {
    GeneratedSet.write(folder, documents);
    return 0;
  }
}
