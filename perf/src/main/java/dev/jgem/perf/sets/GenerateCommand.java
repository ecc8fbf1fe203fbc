package dev.jgem.perf.sets;

import dev.jgem.perf.data.GeneratedSet;
import dev.jgem.perf.measure.BenchmarkCommand;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Writes a {@link GeneratedSet}. */
@Command(
    name = "generate",
    description = "Makes a benchmark set of synthetic vectors, which needs no text.",
    footer = {
      "  perf/run generate /tmp/set",
      "  perf/run generate /tmp/large-set --documents 50000"
    })
public final class GenerateCommand implements Callable<Integer> {
  @Parameters(paramLabel = "FOLDER", description = "The folder to write.")
  private Path folder = Path.of("");

  @Option(
      names = "--documents",
      description = "The number of documents (default: ${DEFAULT-VALUE}).")
  private int documents = 5000;

  @Override
  public Integer call() throws IOException {
    BenchmarkCommand.requirePositive("--documents", documents);
    GeneratedSet.write(folder, documents);
    return 0;
  }
}
