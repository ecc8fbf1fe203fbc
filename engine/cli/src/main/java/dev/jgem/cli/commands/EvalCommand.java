package dev.jgem.cli.commands;

import dev.jgem.InvalidInputException;
import dev.jgem.cli.output.ConsoleStreams;
import dev.jgem.cli.output.NamedValues;
import dev.jgem.io.Evaluation;
import dev.jgem.io.Qrels;
import dev.jgem.io.Reference;
import dev.jgem.io.Run;
import java.io.IOException;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "eval",
    description = "Measure a run against judgments or against an exact run.",
    footer = {"  jgem eval run.trec qrels.tsv", "  jgem eval run.trec exact.trec -k 100 --json"})
@SuppressWarnings("NullAway.Init") // picocli sets the required fields.
public final class EvalCommand implements Subcommand {
  @Parameters(index = "0", paramLabel = "RUN", description = "A TREC run (search --format trec).")
  Path runFile;

  @Parameters(
      index = "1",
      paramLabel = "QRELS",
      description = "TREC or BEIR qrels, or the TREC run of an exact search.")
  Path referenceFile;

  @Option(names = "-k", paramLabel = "N", description = "Hits that count. Default: 10.")
  int k = 10;

  @Option(
      names = {"-c", "--complete"},
      description = "Count a query that the run lacks as zero, rather than leave it out.")
  boolean complete;

  @Option(
      names = "--ignore-identical-ids",
      description = "Drop a hit that has its query's id, as BEIR does.")
  boolean ignoreIdenticalIds;

  @Option(names = "--json", description = "Print JSON.")
  boolean json;

  @Override
  public int run(ConsoleStreams streams) throws IOException {
    Run run = Run.read(runFile);
    Reference reference = Reference.read(referenceFile);
    if (ignoreIdenticalIds) {
      run = run.withoutIdenticalIds();
      reference = reference instanceof Run exact ? exact.withoutIdenticalIds() : reference;
    } else if (reference instanceof Qrels qrels) {
      warnOfIdenticalIds(run, qrels, streams);
    }
    evaluate(run, reference, streams);
    return ExitCode.OK;
  }

  /** In BEIR's ArguAna and Quora, each query is a document too, and finds itself first. */
  private void warnOfIdenticalIds(Run run, Qrels qrels, ConsoleStreams streams) {
    long count =
        qrels.queries().stream()
            .filter(
                query ->
                    qrels.grade(query, query) <= 0
                        && run.top(query, Math.max(1, k)).stream()
                            .anyMatch(hit -> hit.document().equals(query)))
            .count();
    if (count > 0) {
      streams.warn(
          count
              + " queries find a document with their own id, which counts as a miss; BEIR drops such hits, and so does --ignore-identical-ids");
    }
  }

  private void evaluate(Run run, Reference reference, ConsoleStreams streams) throws IOException {
    List<String> common = commonQueries(run, reference);
    Collection<String> queries = complete ? reference.queries() : common;
    Map<String, Double> measures = measure(new Evaluation(run, queries, k), reference);

    int missing = reference.queries().size() - common.size();
    if (missing > 0 && !complete) {
      streams.warn(
          "the run lacks %s of the queries in %s; --complete counts them as zero"
              .formatted(missing, referenceFile));
    }
    int depth = common.stream().mapToInt(query -> run.ranking(query).size()).max().orElseThrow();
    if (depth < k) {
      streams.warn("k is " + k + ", but the run has at most " + depth + " hits for a query");
    }

    if (reference instanceof Qrels qrels) {
      common.stream()
          .flatMap(query -> lookalikes(query, run, qrels))
          .findFirst()
          .ifPresent(
              id ->
                  streams.warn(
                      "the two files encode the accents of '%s' differently, so it does not match"
                          .formatted(id)));
    }

    NamedValues report =
        new NamedValues()
            .with("reference", reference instanceof Qrels ? "qrels" : "exact")
            .with("queries", queries.size());
    if (json) {
      report.with("missing_queries", missing).with("k", k);
      measures.forEach(report::with);
      report.printJson(streams);
    } else {
      measures.forEach(
          (name, value) -> report.with(name + "@" + k, ConsoleStreams.decimal(value, 4)));
      report.printText(streams);
    }
  }

  private List<String> commonQueries(Run run, Reference reference) {
    if (run.queries().isEmpty() || reference.queries().isEmpty()) {
      throw new InvalidInputException(
          (run.queries().isEmpty() ? runFile : referenceFile) + ": holds no rows");
    }
    List<String> common = reference.queries().stream().filter(run.queries()::contains).toList();
    if (common.isEmpty()) {
      throw new InvalidInputException(
          "no query id is in both files: %s begins with '%s', and %s with '%s'"
              .formatted(
                  runFile,
                  run.queries().iterator().next(),
                  referenceFile,
                  reference.queries().iterator().next()));
    }
    return common;
  }

  /** Returns the hits that would be relevant if ids were compared in one Unicode normal form. */
  private Stream<String> lookalikes(String query, Run run, Qrels qrels) {
    Set<String> relevant =
        qrels.relevant(query).stream().map(EvalCommand::composed).collect(Collectors.toSet());
    return run.top(query, k).stream()
        .map(Run.Entry::document)
        .filter(id -> qrels.grade(query, id) <= 0 && relevant.contains(composed(id)));
  }

  private static String composed(String id) {
    return Normalizer.normalize(id, Normalizer.Form.NFC);
  }

  private static Map<String, Double> measure(Evaluation metrics, Reference reference) {
    Map<String, Double> measures = new LinkedHashMap<>();
    switch (reference) {
      case Run exact -> measures.put("recall", metrics.recallAgainstExact(exact));
      case Qrels qrels -> {
        measures.put("recall", metrics.recall(qrels));
        measures.put("mrr", metrics.mrr(qrels));
        measures.put("success", metrics.success(qrels));
        measures.put("ndcg", metrics.ndcg(qrels));
      }
    }
    return measures;
  }
}
