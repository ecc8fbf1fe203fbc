package dev.jgem.perf.recall;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.Document;
import dev.jgem.Effort;
import dev.jgem.Index;
import dev.jgem.IndexOptions;
import dev.jgem.InvalidInputException;
import dev.jgem.Metric;
import dev.jgem.SearchOptions;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.DocumentDrift;
import dev.jgem.perf.data.DocumentSample;
import dev.jgem.perf.data.FolderCleanup;
import dev.jgem.perf.data.QueryWorkload;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.Contender;
import dev.jgem.perf.measure.ContenderResult;
import dev.jgem.perf.measure.ExactAnswers;
import dev.jgem.perf.measure.InterleavedTimer;
import dev.jgem.perf.measure.MarkdownTable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Adds each kind of {@link DocumentDrift} to a copy of an index, and measures the recall. */
@Command(
    name = "drift",
    description = {
      "Measures recall after adding documents that differ from the indexed ones.",
      "Each result is given before and after maintenance, as the recall of fast / "
          + "balanced / accurate and the latency of balanced. By default, 50 of the set's own"
          + " queries are run, and 50 that resemble the new documents."
    },
    footer = {
      "  perf/run drift squad --kinds rotated,shifted --shares 0.05",
      "  perf/run drift scifact --kinds foreign --foreign fiqa"
    })
public final class DriftCommand extends BenchmarkCommand {
  private static final int BATCH = 100;

  /** The largest share of a set to build from. The rest supplies the documents to add. */
  private static final double MAX_INDEXED_SHARE = 0.8;

  enum Kind {
    ROTATED,
    SHIFTED,
    SCALED,
    FOREIGN
  }

  @Parameters(paramLabel = "SET", description = "The benchmark set.")
  private Path folder = Path.of("");

  @Option(
      names = "--documents",
      description =
          "The maximum number of documents in the initial index, which never takes more "
              + "than 80%% of SET (default: ${DEFAULT-VALUE}).")
  private int documents = 5000;

  @Option(
      names = "--shares",
      split = ",",
      defaultValue = "0.01,0.05,0.14",
      description =
          "The fractions of the grown index that the new documents make up (default: "
              + "${DEFAULT-VALUE}).")
  private List<Double> shares = new ArrayList<>();

  @Option(
      names = "--kinds",
      split = ",",
      defaultValue = "rotated,shifted,scaled,foreign",
      description = {
        "How the new documents differ (default: ${DEFAULT-VALUE}).",
        "The kinds rotated and foreign run under cosine, scaled runs under dot and l2, "
            + "and shifted runs under every metric."
      })
  private List<Kind> kinds = new ArrayList<>();

  @Option(
      names = "--metrics",
      split = ",",
      defaultValue = "cosine,dot,l2",
      description = "The metrics to build an index for (default: ${DEFAULT-VALUE}).")
  private List<Metric> metrics = new ArrayList<>();

  @Option(
      names = "--shift",
      description =
          "The length of the vector that the kind shifted adds to each token (default: "
              + "${DEFAULT-VALUE}).")
  private float shift = 1;

  @Option(
      names = "--scales",
      split = ",",
      defaultValue = "1.3,5",
      description =
          "The factors by which the kind scaled multiplies each token (default: "
              + "${DEFAULT-VALUE}).")
  private List<Float> scales = new ArrayList<>();

  @Option(
      names = "--foreign",
      paramLabel = "SET2",
      description =
          "The new documents for the kind foreign: a set in another language or from "
              + "another source, made with SET's projection. May be repeated.")
  private List<Path> foreignSets = new ArrayList<>();

  DriftCommand() {
    queries = 50;
    passes = 1;
  }

  @Override
  public void run() throws IOException {
    requireNotNegative("--shift", shift);
    scales.forEach(scale -> requireAboveZero("--scales", scale));
    requirePositive("--documents", documents);
    BenchSet set = new BenchSet(folder);
    int indexed = Math.min(documents, (int) (MAX_INDEXED_SHARE * set.size()));
    Map<Metric, List<DocumentDrift>> plan = plan(set, indexed);
    List<Document> ownQueries = QueryWorkload.spaced(set.queries(), queries);
    MarkdownTable table =
        table(
            "Metric", "New documents", "Share", "Queries", "No maintenance", "Maintained", "Exact");
    for (Map.Entry<Metric, List<DocumentDrift>> entry : plan.entrySet()) {
      Metric metric = entry.getKey();
      String name = set.documentOwner().name() + "-" + indexed + "-" + lower(metric);
      IndexOptions.Builder options = IndexOptions.builder().metric(metric);
      Path built =
          workspace()
              .index(name, set.documentOwner(), () -> new DocumentSample(set, 0, indexed), options)
              .index();
      try (Index base = Index.open(built)) {
        measureBase(table, base, ownQueries);
        for (DocumentDrift drift : entry.getValue()) {
          for (double share : shares) {
            measureDrift(table, base, ownQueries, drift, share);
          }
        }
      }
    }
  }

  /** Returns the drifts to run under each metric, and refuses bad options before any build. */
  private Map<Metric, List<DocumentDrift>> plan(BenchSet set, int indexed) throws IOException {
    if (!shares.stream().allMatch(share -> share > 0 && share < 1)) {
      throw new InvalidInputException("--shares must lie between 0 and 1");
    }
    int needed = shares.stream().mapToInt(share -> added(indexed, share)).max().orElse(0);
    Map<Metric, List<DocumentDrift>> plan = new LinkedHashMap<>();
    for (Metric metric : metrics) {
      for (DocumentDrift drift : drifts(set, indexed, metric)) {
        if (drift.available() < needed) {
          throw new InvalidInputException(
              "%s has %s documents to add, and %s are needed; lower --documents or --shares"
                  .formatted(drift.source().name(), drift.available(), needed));
        }
        plan.computeIfAbsent(metric, _ -> new ArrayList<>()).add(drift);
      }
    }
    if (plan.isEmpty()) {
      throw new InvalidInputException(
          "none of these --kinds runs under these --metrics, or foreign lacks its --foreign set");
    }
    return plan;
  }

  private List<DocumentDrift> drifts(BenchSet set, int indexed, Metric metric) throws IOException {
    boolean cosine = metric == Metric.COSINE;
    List<DocumentDrift> drifts = new ArrayList<>();
    if (kinds.contains(Kind.ROTATED) && cosine) {
      drifts.add(DocumentDrift.rotated(set, indexed));
    }
    if (kinds.contains(Kind.SHIFTED)) {
      drifts.add(DocumentDrift.shifted(set, indexed, shift));
    }
    if (kinds.contains(Kind.SCALED) && !cosine) {
      for (float factor : scales) {
        drifts.add(DocumentDrift.scaled(set, indexed, factor));
      }
    }
    if (kinds.contains(Kind.FOREIGN) && cosine) {
      for (Path other : foreignSets) {
        drifts.add(DocumentDrift.foreign(set, new BenchSet(other)));
      }
    }
    return drifts;
  }

  /** Returns how many documents to add so that they make up {@code share} of the grown index. */
  private static int added(long indexed, double share) {
    return Math.max(1, (int) ((double) indexed * share / (1 - share) + 0.5));
  }

  /**
   * Prints the row for the index before any additions. This also serves as the only warm-up for the
   * index's metric.
   */
  private void measureBase(MarkdownTable table, Index base, List<Document> ownQueries)
      throws IOException {
    QueryWorkload workload = ExactAnswers.of(base, ownQueries).workload();
    InterleavedTimer.run(List.of(balanced(base, workload)), 1);
    ExactAnswers warm = ExactAnswers.of(base, ownQueries);
    table.row(
        lower(base.info().metric()), "none", "0%", "own", cell(base, workload), "-", millis(warm));
  }

  private void measureDrift(
      MarkdownTable table, Index base, List<Document> ownQueries, DocumentDrift drift, double share)
      throws IOException {
    Path copy = workspace().scratch("drift");
    base.backup(copy);
    try (Index index = Index.openForWriting(copy, MANUAL_MAINTENANCE)) {
      drift.documents(added(base.info().documents(), share), BATCH, index::add);
      // Maintenance leaves float16 vectors as they are, so the true answers hold after it too.
      List<ExactAnswers> answers =
          List.of(
              ExactAnswers.of(index, ownQueries), ExactAnswers.of(index, drift.queries(queries)));
      List<String> unmaintained = new ArrayList<>();
      for (ExactAnswers exact : answers) {
        unmaintained.add(cell(index, exact.workload()));
      }
      index.maintain();
      for (int i = 0; i < answers.size(); i++) {
        table.row(
            lower(base.info().metric()),
            drift.name(),
            number(100 * share, share < 0.01 ? 1 : 0) + "%",
            i == 0 ? "own" : "new",
            unmaintained.get(i),
            cell(index, answers.get(i).workload()),
            millis(answers.get(i)));
      }
    } finally {
      FolderCleanup.delete(copy);
    }
  }

  /**
   * Returns a table cell with the recall of each preset and the latency of balanced. The untimed
   * searches run first, so that the timed searches cause no page faults.
   */
  private String cell(Index index, QueryWorkload workload) throws IOException {
    double fast = workload.recall(index, SearchOptions.builder().effort(Effort.FAST).build());
    double accurate =
        workload.recall(index, SearchOptions.builder().effort(Effort.ACCURATE).build());
    ContenderResult timed =
        InterleavedTimer.runWithoutWarmUp(List.of(balanced(index, workload)), passes).getFirst();
    return "%s / %s / %s in %s ms"
        .formatted(
            number(fast, 3),
            number(timed.recall(), 3),
            number(accurate, 3),
            number(timed.mean(), 1));
  }

  private static Contender balanced(Index index, QueryWorkload workload) {
    return Contender.of("", workload, 10, index, SearchOptions.builder().effort(Effort.BALANCED));
  }

  private static String millis(ExactAnswers exact) {
    return number(exact.meanMillis(), 1) + " ms";
  }
}
