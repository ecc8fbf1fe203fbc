package dev.jgem.perf.data;

import dev.jgem.Document;
import dev.jgem.Hit;
import dev.jgem.Index;
import dev.jgem.SearchOptions;
import dev.jgem.TokenVectors;
import dev.jgem.io.Evaluation;
import dev.jgem.io.Run;
import dev.jgem.io.RunWriter;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Queries and their true answers, which are their best hits by exact search. */
public record QueryWorkload(List<Document> queries, Run truth) {
  /** Returns a workload with at most {@code count} of the queries, evenly spaced. */
  public QueryWorkload limit(int count) {
    return new QueryWorkload(spaced(queries, count), truth);
  }

  /** Returns at most {@code count} elements, taken at even intervals. */
  public static <T> List<T> spaced(List<T> all, int count) {
    int kept = Math.min(count, all.size());
    return IntStream.range(0, kept)
        .mapToObj(i -> all.get((int) ((long) i * all.size() / kept)))
        .toList();
  }

  /** Writes the true answers of these queries as a TREC run. */
  void writeTruth(Path file) throws IOException {
    try (Writer out = Files.newBufferedWriter(file)) {
      RunWriter run = RunWriter.open(RunWriter.Format.TREC, out);
      for (Document query : queries) {
        run.write(
            query.id(),
            truth.ranking(query.id()).stream()
                .map(entry -> new Hit(entry.document(), (float) entry.score()))
                .toList());
      }
      run.finish();
    }
  }

  /** Returns an evaluation of {@code hits}, which holds one list for each query, in order. */
  public Evaluation metrics(List<List<Hit>> hits, int k) {
    Map<String, List<Hit>> run = new LinkedHashMap<>();
    for (int i = 0; i < hits.size(); i++) {
      run.put(queries.get(i).id(), hits.get(i));
    }
    return new Evaluation(Run.of(run), run.keySet(), k);
  }

  /** Runs every query, untimed and on all cores, and returns the recall at the options' k. */
  public double recall(Index index, SearchOptions options) {
    List<List<Hit>> hits =
        queries.parallelStream()
            .map(query -> index.search(query.vectors(), options).hits())
            .toList();
    return metrics(hits, options.k()).recallAgainstExact(truth);
  }

  /**
   * Returns the token vectors in one flat array, each scaled to unit length, which is the form that
   * the engine uses for cosine.
   */
  public static float[] unitRows(TokenVectors vectors) {
    float[] flat = new float[vectors.tokens() * vectors.dimensions()];
    int at = 0;
    for (float[] row : vectors.toArray()) {
      for (float value : unit(row)) {
        flat[at++] = value;
      }
    }
    return flat;
  }

  /** Scales a vector to unit length, in place. */
  public static float[] unit(float[] vector) {
    double squares = 0;
    for (float value : vector) {
      squares += (double) value * value;
    }
    for (int d = 0; squares > 0 && d < vector.length; d++) {
      vector[d] = (float) (vector[d] / Math.sqrt(squares));
    }
    return vector;
  }
}
