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

/** A LangChain4j reranker that scores any segments by exact cosine MaxSim. It needs no index. */
public final class MaxSimScoringModel implements ScoringModel {
  private final Function<String, TokenVectors> queries;
  private final Function<String, TokenVectors> documents;

  /** Takes how a model encodes a query, and how it encodes a document. */
  public MaxSimScoringModel(
      Function<String, TokenVectors> queries, Function<String, TokenVectors> documents) {
    this.queries = queries;
    this.documents = documents;
  }

  /**
   * Returns a score for each segment, in their order. It is at most the query's number of tokens.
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
