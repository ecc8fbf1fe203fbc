package dev.jgem.perf;

import dev.jgem.Document;
import dev.jgem.InvalidInputException;
import dev.jgem.TokenVectors;
import dev.jgem.io.Qrels;
import dev.jgem.io.Text;
import dev.jgem.io.VectorFolderWriter;
import dev.jgem.perf.data.BeirCollection;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.Projection;
import dev.jgem.perf.data.Workload;
import dev.jgem.text.TextEncoder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "encode", description = "Make a benchmark set from collections in BEIR's layout.")
final class EncodeCommand implements Callable<Integer> {
  private static final int QUERY_TOKENS = 32;
  private static final int DOCUMENT_TOKENS = 180;
  private static final int DIMENSIONS = 128;
  private static final int TEST_QUERIES = 1000;
  private static final int TRAINING_QUERIES = 20_000;
  private static final int SAMPLED_DOCUMENTS = 300;
  private static final int BATCH = 256;

  @Parameters(index = "0", paramLabel = "SET", description = "The folder to write.")
  private Path set = Path.of("");

  @Parameters(index = "1..*", arity = "1..*", paramLabel = "COLLECTION")
  private List<Path> folders = new ArrayList<>();

  @Option(
      names = "--cone",
      paramLabel = "LENGTH",
      description = "Add one direction of this length to every vector.")
  private float cone;

  @Option(
      names = "--join",
      paramLabel = "N",
      description = "Join this many documents into one page.")
  private int join = 1;

  /** The id of the page that each document became part of. */
  private final Map<String, String> pages = new HashMap<>();

  private float[] shift = new float[0];

  @Override
  public Integer call() throws IOException {
    if (join < 1) {
      throw new InvalidInputException("--join must be at least 1");
    }
    List<BeirCollection> collections = folders.stream().map(BeirCollection::new).toList();
    List<Text> documents = new ArrayList<>();
    for (BeirCollection collection : collections) {
      collection
          .documents()
          .forEach(text -> documents.add(new Text(collection.qualified(text.id()), text.fields())));
    }
    try (TextEncoder encoder = TextEncoder.builtIn(QUERY_TOKENS, DOCUMENT_TOKENS)) {
      Projection projection =
          new Projection(
              Workload.spaced(documents, SAMPLED_DOCUMENTS).parallelStream()
                  .map(text -> encoder.encodeDocument(text.content()).vectors())
                  .toList(),
              DIMENSIONS);
      shift = direction(projection.dimensions());
      writeDocuments(documents, encoder, projection);
      writeQueries("queries", "test", TEST_QUERIES, collections, encoder, projection);
      writeQueries("train", "train", TRAINING_QUERIES, collections, encoder, projection);
    }
    new BenchSet(set).writeTrueAnswers();
    return 0;
  }

  private float[] direction(int dimensions) {
    Random random = new Random(0);
    float[] direction = new float[dimensions];
    IntStream.range(0, dimensions).forEach(d -> direction[d] = (float) random.nextGaussian());
    Workload.unit(direction);
    IntStream.range(0, dimensions).forEach(d -> direction[d] *= cone);
    return direction;
  }

  private void writeDocuments(List<Text> documents, TextEncoder encoder, Projection projection)
      throws IOException {
    List<List<Text>> groups = documents.stream().gather(Gatherers.windowFixed(join)).toList();
    try (VectorFolderWriter out = writer("docs", projection)) {
      for (int first = 0; first < groups.size(); first += BATCH) {
        List<Document> batch =
            IntStream.range(first, Math.min(groups.size(), first + BATCH))
                .parallel()
                .mapToObj(
                    page ->
                        new Document(
                            pageId(groups, page), encode(groups.get(page), encoder, projection)))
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

  private TokenVectors encode(List<Text> texts, TextEncoder encoder, Projection projection) {
    return TokenVectors.of(
        texts.stream()
            .flatMap(
                text ->
                    Arrays.stream(
                        projection
                            .apply(encoder.encodeDocument(text.content()).vectors(), shift)
                            .toArray()))
            .toArray(float[][]::new));
  }

  private void writeQueries(
      String name,
      String split,
      int most,
      List<BeirCollection> collections,
      TextEncoder encoder,
      Projection projection)
      throws IOException {
    List<Document> queries = new ArrayList<>();
    List<String> labels = new ArrayList<>(List.of("query-id\tcorpus-id\tscore"));
    for (BeirCollection collection : collections) {
      Qrels qrels = collection.labels(split).orElse(null);
      if (qrels != null) {
        List<Text> texts = collection.queries(qrels, most);
        queries.addAll(
            texts.parallelStream()
                .map(
                    text ->
                        new Document(
                            collection.qualified(text.id()),
                            projection.apply(encoder.encodeQuery(text.content()).vectors(), shift)))
                .toList());
        for (Text text : texts) {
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
      try (VectorFolderWriter out = writer(name, projection)) {
        for (Document query : queries) {
          out.add(query);
        }
        out.finish();
      }
      Files.write(set.resolve(name).resolve("qrels.tsv"), labels);
    }
  }

  private VectorFolderWriter writer(String name, Projection projection) throws IOException {
    return new VectorFolderWriter(
        set.resolve(name), projection.dimensions(), VectorFolderWriter.Precision.FLOAT16);
  }
}
