package dev.jgem.perf.sets;

import dev.jgem.Document;
import dev.jgem.TokenVectors;
import dev.jgem.io.Qrels;
import dev.jgem.io.Text;
import dev.jgem.io.VectorFolderWriter;
import dev.jgem.perf.data.BeirCollection;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.GaussianVectors;
import dev.jgem.perf.data.QueryTexts;
import dev.jgem.perf.data.QueryWorkload;
import dev.jgem.perf.data.SetEncoder;
import dev.jgem.perf.data.VectorProjection;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.text.TextEncoder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Makes a benchmark set by encoding BEIR collections with the built-in model. */
@Command(
    name = "encode",
    description = {
      "Makes a benchmark set from text collections in BEIR's layout.",
      "Encodes the text with the built-in model, and projects the vectors to fewer dimensions."
    },
    footer = {
      "  perf/run encode scifact beir/scifact",
      "  perf/run encode fiqa beir/fiqa --projection scifact/projection"
    })
public final class EncodeCommand implements Callable<Integer> {
  private static final int TEST_QUERIES = 1000;
  private static final int TRAINING_QUERIES = 20_000;
  private static final int UNLABELLED_QUERIES = 300;
  private static final int SAMPLED_DOCUMENTS = 300;
  private static final int BATCH = 256;

  @Parameters(index = "0", paramLabel = "SET", description = "The folder to write.")
  private Path set = Path.of("");

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "COLLECTION",
      description = "A folder with corpus.jsonl and, optionally, queries.jsonl and qrels.")
  private List<Path> folders = new ArrayList<>();

  @Option(
      names = "--cone",
      paramLabel = "LENGTH",
      description =
          "Add the same random vector of this length to every token, so that all tokens lie"
              + " in a narrow cone.")
  private float cone;

  @Option(
      names = "--dimensions",
      description =
          "The dimensions of a fitted projection, up to the model's own (default: ${DEFAULT-VALUE}).")
  private int dimensions = 128;

  @Option(
      names = "--join",
      paramLabel = "N",
      description = "Join every N documents into one long document.")
  private int join = 1;

  @Option(
      names = "--projection",
      paramLabel = "PATH",
      description =
          "Use OTHER_SET/projection or a matrix in a .npy file instead of fitting a "
              + "projection, so that the vectors are comparable with another set's.")
  private @Nullable Path sharedProjection;

  /** For each document id, the id of the page that holds it. A page is {@code --join} documents. */
  private final Map<String, String> pages = new HashMap<>();

  @Override
  public Integer call() throws IOException {
    BenchmarkCommand.requireNotNegative("--cone", cone);
    BenchmarkCommand.requirePositive("--dimensions", dimensions);
    BenchmarkCommand.requirePositive("--join", join);
    List<BeirCollection> collections = folders.stream().map(BeirCollection::new).toList();
    List<Text> documents = BeirCollection.documents(collections);
    try (TextEncoder model = SetEncoder.loadModel()) {
      VectorProjection projection = projection(model, documents);
      SetEncoder encoder = new SetEncoder(model, projection);
      writeDocuments(documents, encoder);
      projection.write(set.resolve(BenchSet.PROJECTION));
      writeLabelledQueries("queries", "test", TEST_QUERIES, collections, encoder);
      writeLabelledQueries("train", "train", TRAINING_QUERIES, collections, encoder);
      if (Files.notExists(set.resolve("queries"))) {
        System.err.println("no query has a test label, so the queries are openings of documents");
        encoder.writeQueries(
            set.resolve("queries"), QueryTexts.openings(documents, UNLABELLED_QUERIES));
      }
    }
    new BenchSet(set).writeTrueAnswers();
    return 0;
  }

  private VectorProjection projection(TextEncoder model, List<Text> documents) throws IOException {
    VectorProjection projection =
        sharedProjection != null
            ? VectorProjection.read(sharedProjection)
            : VectorProjection.fit(
                QueryWorkload.spaced(documents, SAMPLED_DOCUMENTS).parallelStream()
                    .map(text -> model.encodeDocument(text.content()).vectors())
                    .toList(),
                dimensions);
    return cone == 0
        ? projection
        : projection.withShift(new GaussianVectors(projection.dimensions(), 0).direction(cone));
  }

  private void writeDocuments(List<Text> documents, SetEncoder encoder) throws IOException {
    List<List<Text>> groups = documents.stream().gather(Gatherers.windowFixed(join)).toList();
    try (VectorFolderWriter out = encoder.writer(set.resolve("docs"))) {
      for (int first = 0; first < groups.size(); first += BATCH) {
        List<Document> batch =
            IntStream.range(first, Math.min(groups.size(), first + BATCH))
                .parallel()
                .mapToObj(
                    page -> new Document(pageId(groups, page), encode(groups.get(page), encoder)))
                .toList();
        for (Document page : batch) {
          out.add(page);
        }
        System.err.println("encoded " + (first + batch.size()) + " of " + groups.size());
      }
      out.finish();
    }
    IntStream.range(0, groups.size())
        .forEach(
            page -> groups.get(page).forEach(text -> pages.put(text.id(), pageId(groups, page))));
  }

  private String pageId(List<List<Text>> groups, int page) {
    return join == 1 ? groups.get(page).getFirst().id() : "page:" + page;
  }

  private static TokenVectors encode(List<Text> texts, SetEncoder encoder) {
    return TokenVectors.of(
        texts.stream()
            .flatMap(text -> Arrays.stream(encoder.encodeDocument(text.content()).toArray()))
            .toArray(float[][]::new));
  }

  private void writeLabelledQueries(
      String name, String split, int limit, List<BeirCollection> collections, SetEncoder encoder)
      throws IOException {
    Map<String, String> queries = new LinkedHashMap<>();
    List<String> labels = new ArrayList<>(List.of("query-id\tcorpus-id\tscore"));
    for (BeirCollection collection : collections) {
      Qrels qrels = collection.labels(split).orElse(null);
      if (qrels != null) {
        for (Text text : collection.queries(qrels, limit)) {
          queries.put(collection.qualified(text.id()), text.content());
          qrels.relevant(text.id()).stream()
              .map(collection::qualified)
              .map(id -> pages.getOrDefault(id, id))
              .distinct()
              .sorted()
              .forEach(id -> labels.add(collection.qualified(text.id()) + "\t" + id + "\t1"));
        }
      }
    }
    if (!queries.isEmpty()) {
      encoder.writeQueries(set.resolve(name), queries);
      Files.write(set.resolve(name).resolve("qrels.tsv"), labels);
    }
  }
}
