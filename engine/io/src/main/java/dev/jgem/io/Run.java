package dev.jgem.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.jgem.Hit;
import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.trec.RunLineLayout;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A ranked list of documents for each query of a set. Immutable. */
public final class Run implements Reference {
  /**
   * A document in a ranking. The score is a double, because scores from other systems may differ by
   * less than a float can represent.
   */
  public record Entry(String document, double score) {}

  /** trec_eval ignores the rank column, and breaks ties by the bytes of the id, descending. */
  private static final Comparator<Entry> TREC_ORDER =
      Comparator.comparingDouble(Entry::score)
          .thenComparing(entry -> entry.document().getBytes(UTF_8), Arrays::compareUnsigned)
          .reversed();

  private final Map<String, List<Entry>> rankings = new LinkedHashMap<>();

  private Run() {}

  /**
   * Reads a TREC run, and orders it as trec_eval does: by descending score, then by descending id.
   *
   * @throws dev.jgem.InvalidInputException if the file is missing or malformed, or holds relevance
   *     judgments
   */
  public static Run read(Path file) throws IOException {
    if (Reference.read(file) instanceof Run run) {
      return run;
    }
    throw InputFiles.invalid(
        file, "holds judgments, not a run, whose lines are " + RunLineLayout.TREC_RUN.form);
  }

  /** Creates a run from a map of query ids to their hits, which must be ordered best first. */
  public static Run of(Map<String, List<Hit>> hits) {
    Run run = new Run();
    hits.forEach(
        (query, found) ->
            run.rankings.put(
                query, found.stream().map(hit -> new Entry(hit.id(), hit.score())).toList()));
    return run;
  }

  static Run ofScores(Map<String, Map<String, Double>> scores) {
    Run run = new Run();
    scores.forEach(
        (query, found) ->
            run.rankings.put(
                query,
                found.entrySet().stream()
                    .map(hit -> new Entry(hit.getKey(), hit.getValue()))
                    .sorted(TREC_ORDER)
                    .toList()));
    return run;
  }

  @Override
  public Set<String> queries() {
    return Collections.unmodifiableSet(rankings.keySet());
  }

  /** Returns the query's documents, best first. A query that is not in the run has none. */
  public List<Entry> ranking(String query) {
    return rankings.getOrDefault(query, List.of());
  }

  /** Returns the first {@code k} of {@link #ranking}, or all if there are fewer. */
  public List<Entry> top(String query, int k) {
    List<Entry> ranking = ranking(query);
    return ranking.subList(0, Math.min(k, ranking.size()));
  }

  /** Returns the run without the hits that have their query's id, which BEIR's evaluation drops. */
  public Run withoutIdenticalIds() {
    Run run = new Run();
    rankings.forEach(
        (query, hits) ->
            run.rankings.put(
                query, hits.stream().filter(hit -> !hit.document().equals(query)).toList()));
    return run;
  }

  /** Returns the numbers of queries and hits, for logs. */
  @Override
  public String toString() {
    return "Run[queries="
        + rankings.size()
        + ", hits="
        + rankings.values().stream().mapToLong(List::size).sum()
        + "]";
  }
}
