package dev.jgem.perf.sets;

import dev.jgem.InvalidInputException;
import dev.jgem.perf.data.BeirCollection;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.QueryTexts;
import dev.jgem.perf.data.SetEncoder;
import dev.jgem.perf.data.VectorProjection;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.text.TextEncoder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Makes a benchmark set of new queries, whose {@code docs} is a link to an existing set's. */
@Command(
    name = "ask",
    description =
        "Makes a benchmark set that has another set's documents and queries of a new " + "style.",
    footer = {
      "  perf/run ask scifact-rare scifact beir/scifact --style rare",
      "  perf/run ask scifact-offtopic scifact beir/fiqa --style offtopic"
    })
public final class AskCommand implements Callable<Integer> {
  enum Style {
    EXPANDED,
    RARE,
    OFFTOPIC,
    KEYWORDS
  }

  @Parameters(index = "0", paramLabel = "NEW_SET", description = "The folder to write.")
  private Path target = Path.of("");

  @Parameters(
      index = "1",
      paramLabel = "SET",
      description = "The benchmark set whose documents the new set links to.")
  private Path sourceSet = Path.of("");

  @Parameters(
      index = "2..*",
      arity = "1..*",
      paramLabel = "COLLECTION",
      description =
          "The BEIR folders that SET was made from. For offtopic, give folders on other "
              + "subjects.")
  private List<Path> folders = new ArrayList<>();

  @Option(
      names = "--style",
      required = true,
      description = {
        "expanded: test queries, padded to 32 tokens with mask tokens.",
        "rare: one word that occurs in 10 to 30 documents.",
        "offtopic: the first ten words of a document.",
        "keywords: three random words of a document."
      })
  private Style style = Style.EXPANDED;

  @Option(
      names = "--queries",
      description = "The maximum number of queries to make (default: ${DEFAULT-VALUE}).")
  private int queries = 300;

  @Option(
      names = "--projection",
      paramLabel = "PATH",
      description =
          "A .npy file with the projection matrix that SET was made with (default: "
              + "SET/projection).")
  private @Nullable Path givenProjection;

  @Override
  public Integer call() throws IOException {
    BenchmarkCommand.requirePositive("--queries", queries);
    BenchSet set = new BenchSet(sourceSet);
    Path link = target.resolve("docs");
    if (Files.exists(link, LinkOption.NOFOLLOW_LINKS)) {
      throw new InvalidInputException(target + " already holds a set");
    }
    VectorProjection projection = projection(set);
    Map<String, String> texts = texts(folders.stream().map(BeirCollection::new).toList());
    if (texts.isEmpty()) {
      throw new InvalidInputException(
          folders + " give no query of the style " + BenchmarkCommand.lower(style));
    }
    try (TextEncoder model = SetEncoder.loadModel()) {
      new SetEncoder(model, projection).writeQueries(target.resolve("queries"), texts);
    }
    // A relative link survives when the two sets are moved together.
    Files.createSymbolicLink(
        link, target.toRealPath().relativize(set.folder().resolve("docs").toRealPath()));
    new BenchSet(target).writeTrueAnswers();
    return 0;
  }

  private VectorProjection projection(BenchSet set) throws IOException {
    VectorProjection projection =
        givenProjection != null
            ? VectorProjection.read(givenProjection)
            : set.projection().orElse(null);
    if (projection == null) {
      throw new InvalidInputException(
          sourceSet + " has not kept its projection; give --projection, or encode the set again");
    }
    if (projection.dimensions() != set.dimensions()) {
      throw new InvalidInputException(
          "the projection gives %s dimensions, and %s has %s"
              .formatted(projection.dimensions(), sourceSet, set.dimensions()));
    }
    return projection;
  }

  private Map<String, String> texts(List<BeirCollection> collections) throws IOException {
    return switch (style) {
      case EXPANDED -> QueryTexts.expanded(collections, queries);
      case RARE -> QueryTexts.rareWords(BeirCollection.documents(collections), queries);
      case OFFTOPIC -> QueryTexts.openings(BeirCollection.documents(collections), queries);
      case KEYWORDS -> QueryTexts.keywords(BeirCollection.documents(collections), queries);
    };
  }
}
