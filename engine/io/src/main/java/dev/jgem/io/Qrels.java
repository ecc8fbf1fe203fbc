package dev.jgem.io;

import dev.jgem.io.internal.items.InputFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Relevance judgments. A document is relevant to a query if its grade is above zero. Immutable. */
public final class Qrels implements Reference {
  private final Map<String, Map<String, Double>> grades;

  Qrels(Map<String, Map<String, Double>> grades) {
    this.grades = grades;
  }

  /**
   * Reads qrels in the TREC or BEIR format.
   *
   * @throws dev.jgem.InvalidInputException if the file is missing, malformed or empty, or holds a
   *     run
   */
  public static Qrels read(Path file) throws IOException {
    return switch (Reference.read(file)) {
      case Qrels qrels -> qrels;
      case Run run ->
          throw InputFiles.invalid(
              file, run.queries().isEmpty() ? "holds no judgments" : "holds a run, not judgments");
    };
  }

  @Override
  public Set<String> queries() {
    return Collections.unmodifiableSet(grades.keySet());
  }

  /** Returns the document's grade, which is zero if it was not judged. */
  public double grade(String query, String document) {
    return grades.getOrDefault(query, Map.of()).getOrDefault(document, 0.0);
  }

  /** Returns the ids of the query's relevant documents, by descending grade and then by id. */
  public List<String> relevant(String query) {
    return grades.getOrDefault(query, Map.of()).entrySet().stream()
        .filter(judgment -> judgment.getValue() > 0)
        .sorted(
            Map.Entry.<String, Double>comparingByValue()
                .reversed()
                .thenComparing(Map.Entry.comparingByKey()))
        .map(Map.Entry::getKey)
        .toList();
  }

  /** Returns the numbers of queries and judgments, for logs. */
  @Override
  public String toString() {
    return "Qrels[queries="
        + grades.size()
        + ", judgments="
        + grades.values().stream().mapToLong(Map::size).sum()
        + "]";
  }
}
