package dev.jgem.cli.commands;

import dev.jgem.Index;
import dev.jgem.IndexInfo;
import dev.jgem.Storage;
import dev.jgem.cli.flags.IndexArgument;
import dev.jgem.cli.output.ConsoleStreams;
import dev.jgem.cli.output.ProgressDisplay;
import dev.jgem.io.VectorFolderWriter;
import dev.jgem.io.VectorFolderWriter.Precision;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "export",
    description = "Write an index's documents, as it stores them, to a vector folder.",
    footer = "  jgem export idx vectors")
@SuppressWarnings("NullAway.Init") // picocli sets the required fields.
public final class ExportCommand implements Subcommand {
  @Mixin IndexArgument source;

  @Parameters(
      index = "1",
      paramLabel = "FOLDER",
      description = "A folder that holds no vectors yet.")
  Path folder;

  private boolean someIdIsNotALine;
  private long done;

  @Override
  public int run(ConsoleStreams streams) throws IOException {
    try (Index index = Index.open(source.folder);
        ProgressDisplay progress = new ProgressDisplay(streams)) {
      IndexInfo info = index.info();
      index.forEachId(id -> someIdIsNotALine |= !VectorFolderWriter.isLine(id));
      Precision precision = info.storage() == Storage.F16 ? Precision.FLOAT16 : Precision.FLOAT32;
      try (VectorFolderWriter writer =
          new VectorFolderWriter(folder, info.dimensions(), precision, someIdIsNotALine)) {
        index.forEachId(
            id -> {
              try {
                writer.add(index.get(id).orElseThrow());
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              }
              progress.progress("writing documents", ++done, info.documents());
            });
        writer.finish();
      }
      progress.endStep();
      streams.print(
          "%s: %s documents, %s tokens".formatted(folder, info.documents(), info.tokens()));
    }
    return ExitCode.OK;
  }
}
