package dev.jgem.cli.commands;

import dev.jgem.Hit;
import dev.jgem.Index;
import dev.jgem.IndexBuilder;
import dev.jgem.IndexOptions;
import dev.jgem.cli.flags.DocumentFlags;
import dev.jgem.cli.input.DocumentFeed;
import dev.jgem.cli.input.LazyTextModel;
import dev.jgem.cli.output.ConsoleStreams;
import dev.jgem.cli.output.ProgressDisplay;
import dev.jgem.text.EncodedText;
import dev.jgem.text.Highlighter;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;

@Command(
    name = "demo",
    description = "Index jgem's own manual, and ask it a few questions.",
    footer = "  jgem demo")
public final class DemoCommand implements Subcommand {
  /** The pages of the manual to index. The build copies them into the jar. */
  private static final List<String> PAGES =
      List.of(
          "architecture.md",
          "capacity.md",
          "cli.md",
          "embedding.md",
          "inputs.md",
          "library.md",
          "live.md",
          "performance.md",
          "spark.md",
          "text.md");

  private static final List<String> QUESTIONS =
      List.of(
          "Does a write survive a power cut?",
          "Can two processes write to the same index?",
          "Why are pickle files refused?");

  private static final int HITS = 2;
  private static final String WRAP_AT_96 = "(\\S.{0,95})(?: +|$)";

  @Override
  public int run(ConsoleStreams streams) throws IOException {
    try (ScratchFolder scratch = new ScratchFolder("jgem-demo-");
        LazyTextModel model =
            new LazyTextModel(Optional.empty(), null, Runtime.getRuntime().availableProcessors());
        Index index = build(scratch.path, model, streams)) {
      streams.print(
          "Indexed jgem's manual: %s passages, %s token vectors."
              .formatted(index.info().documents(), index.info().tokens()));
      for (String question : QUESTIONS) {
        streams.print("");
        streams.print(question);
        answer(model.encoder().encodeQuery(question), index, model, streams);
      }
      streams.print("");
      streams.print(
          "With your own text:  jgem build idx FOLDER && jgem search idx \"a question\" --explain");
    }
    return ExitCode.OK;
  }

  private static void answer(
      EncodedText question, Index index, LazyTextModel model, ConsoleStreams streams)
      throws IOException {
    for (Hit hit : index.search(question.vectors(), HITS).hits()) {
      streams.print("  " + hit.id() + "  " + ConsoleStreams.decimal(hit.score(), 2));
      String text =
          Highlighter.explain(index, model.encoder(), question, hit).highlighted("«", "»");
      streams.out.write(text.replaceAll(WRAP_AT_96, "    $1\n"));
    }
  }

  private static Index build(Path scratch, LazyTextModel model, ConsoleStreams streams)
      throws IOException {
    Path manual = Files.createDirectory(scratch.resolve("manual"));
    for (String page : PAGES) {
      try (InputStream in = DemoCommand.class.getResourceAsStream("/dev/jgem/cli/manual/" + page)) {
        Files.copy(Objects.requireNonNull(in, page), manual.resolve(page));
      }
    }
    try (ProgressDisplay progress = new ProgressDisplay(streams);
        DocumentFeed feed =
            new DocumentFeed(manual, new DocumentFlags(), null, model, progress, streams);
        IndexBuilder builder =
            Index.builder(
                scratch.resolve("index"),
                feed.source.dimensions(),
                IndexOptions.builder().listener(progress).build())) {
      feed.run(1, builder::add);
      return builder.build();
    }
  }
}
