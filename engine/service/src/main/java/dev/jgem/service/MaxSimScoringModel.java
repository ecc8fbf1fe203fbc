package dev.jgem.service;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.Metric;
import dev.jgem.TokenVectors;
import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.model.output.Response;
import dev.langchain4j.model.scoring.ScoringModel;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * A LangChain4j reranker that scores any segments by exact cosine MaxSim. It needs no index, and is
 * thread-safe if its encoders are.
 */
public final class MaxSimScoringModel implements ScoringModel {
  private final Function<String, TokenVectors> queries;
  private final Function<String, TokenVectors> documents;

  /**
   * Creates a reranker from a model's two encoders.
   *
   * @param queries turns the text of a query into vectors
   * @param documents turns the text of a segment into vectors
   */
  public MaxSimScoringModel(
      Function<String, TokenVectors> queries, Function<String, TokenVectors> documents) {
    this.queries = queries;
    this.documents = documents;
  }

  /**
   * Returns a score for each segment, in the order of the segments. A score is at most the number
   * of query tokens.
   *
   * @throws dev.jgem.InvalidInputException if an encoder returns invalid vectors
   */
  @Override
  public Response<List<Double>> scoreAll(List<TextSegment> segments, String query) {
    List<Document> numbered =
        IntStream.range(0, segments.size())
            .mapToObj(
                i -> new Document(Integer.toString(i), documents.apply(segments.get(i).text())))
            .toList();
    return Response.from(
        Index.rerank(queries.apply(query), numbered, Metric.COSINE).stream()
            .sorted(Comparator.comparingInt(hit -> Integer.parseInt(hit.id())))
            .map(hit -> (double) hit.score())
            .toList());
  }
}
