package dev.jgem.io;

import dev.jgem.InvalidInputException;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/**
 * Computes retrieval metrics over the top k documents of a {@link Run}. Each metric lies between 0
 * and 1, and is the mean over a given set of queries. A query that is missing from the run counts
 * as having found nothing.
 *
 * <p>Instances are immutable, so any thread may use them.
 */
public final class Evaluation {
  private final Run run;
  private final List<String> queries;
  private final int k;

  /**
   * Creates an evaluation of {@code run} over the queries with the given ids.
   *
   * @throws InvalidInputException if {@code k} is less than 1 or {@code queries} is empty
   */
  public Evaluation(Run run, Collection<String> queries, int k) {
    if (k < 1) {
      throw new InvalidInputException("k must be at least 1, not " + k);
    }
    if (queries.isEmpty()) {
      throw new InvalidInputException("there are no queries to measure");
    }
    this.run = run;
    this.queries = List.copyOf(queries);
    this.k = k;
  }

  /** Returns Recall@k: the share of the relevant documents that were found. */
  public double recall(Qrels qrels) {
    return mean(
        query ->
            ratio(
                (double) gains(query, qrels).stream().filter(gain -> gain > 0).count(),
                qrels.relevant(query).size()));
  }

  /** Returns MRR@k: one over the rank of the first relevant document. */
  public double mrr(Qrels qrels) {
    return mean(query -> ratio(1, firstRelevantRank(query, qrels)));
  }

  /** Returns Success@k: the share of queries for which some relevant document was found. */
  public double success(Qrels qrels) {
    return mean(query -> firstRelevantRank(query, qrels) > 0 ? 1 : 0);
  }

  /** Returns nDCG@k with the grade as the gain, which is trec_eval's {@code ndcg_cut}. */
  public double ndcg(Qrels qrels) {
    return mean(
        query -> {
          List<Double> ideal =
              qrels.relevant(query).stream().limit(k).map(id -> qrels.grade(query, id)).toList();
          return ratio(discounted(gains(query, qrels)), discounted(ideal));
        });
  }

  /**
   * Returns the share of the exact run's top k documents that were found. A document that ties with
   * the k-th in the exact run may take the place of any other document with that score. A query for
   * which neither run has hits counts as 1.
   *
   * @throws InvalidInputException if a query has fewer hits in the exact run than in the top k of
   *     the evaluated run
   */
  public double recallAgainstExact(Run exact) {
    return mean(query -> overlap(query, exact));
  }

  /** Returns k, the number of queries and a summary of the run, for logs. */
  @Override
  public String toString() {
    return "Evaluation[k=" + k + ", queries=" + queries.size() + ", run=" + run + "]";
  }

  private double overlap(String query, Run exact) {
    List<Run.Entry> found = run.top(query, k);
    List<Run.Entry> wanted = exact.top(query, k);
    if (wanted.size() < found.size()) {
      throw new InvalidInputException(
          "the exact run has only %s hits for %s, too few for recall@%s"
              .formatted(wanted.size(), ItemKind.QUERY.named(query), k));
    }
    if (wanted.isEmpty()) {
      return 1;
    }
    double threshold = wanted.getLast().score();
    Set<String> better = idsWhere(wanted, threshold, 1);
    Set<String> tied = idsWhere(exact.ranking(query), threshold, 0);
    // A tied document can replace another tied document, but not one with a higher score.
    long matched =
        countIn(found, better) + Math.min(countIn(found, tied), wanted.size() - better.size());
    return ratio((double) matched, wanted.size());
  }

  private static Set<String> idsWhere(List<Run.Entry> entries, double score, int comparison) {
    return entries.stream()
        .filter(entry -> Integer.signum(Double.compare(entry.score(), score)) == comparison)
        .map(Run.Entry::document)
        .collect(Collectors.toSet());
  }

  private static long countIn(List<Run.Entry> entries, Set<String> ids) {
    return entries.stream().filter(entry -> ids.contains(entry.document())).count();
  }

  private List<Double> gains(String query, Qrels qrels) {
    return run.top(query, k).stream()
        .map(entry -> Math.max(0, qrels.grade(query, entry.document())))
        .toList();
  }

  /** Returns the 1-based rank of the first relevant document, or 0 if none was found. */
  private int firstRelevantRank(String query, Qrels qrels) {
    return gains(query, qrels).stream().map(gain -> gain > 0).toList().indexOf(true) + 1;
  }

  private static double discounted(List<Double> gains) {
    double sum = 0;
    for (int i = 0; i < gains.size(); i++) {
      sum += gains.get(i) * Math.log(2) / Math.log(i + 2);
    }
    return sum;
  }

  private static double ratio(double part, double whole) {
    return whole == 0 ? 0 : part / whole;
  }

  private double mean(ToDoubleFunction<String> measure) {
    return queries.stream().mapToDouble(measure).average().orElseThrow();
  }
}
