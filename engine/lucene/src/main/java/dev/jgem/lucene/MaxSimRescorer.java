package dev.jgem.lucene;

import dev.jgem.Effort;
import dev.jgem.TokenVectors;
import dev.jgem.internal.segment.SegmentSearch;
import dev.jgem.lucene.internal.search.ReaderSearch;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apache.lucene.search.Explanation;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Rescorer;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.util.FixedBitSet;

/**
 * Orders the hits of a first pass by their exact MaxSim, which becomes their score as in a {@link
 * MaxSimQuery}. A hit without the field comes last, with the score 0. The searcher's timeout does
 * not apply, because hits that it left unscored could not be ordered. Immutable.
 */
public final class MaxSimRescorer extends Rescorer {
  private final String field;
  private final TokenVectors vectors;

  /**
   * Creates a rescorer.
   *
   * @throws dev.jgem.InvalidInputException if the vectors are invalid
   */
  public MaxSimRescorer(String field, TokenVectors vectors) {
    SegmentSearch.validate(vectors);
    this.field = Objects.requireNonNull(field, "field");
    this.vectors = vectors;
  }

  @Override
  public TopDocs rescore(IndexSearcher searcher, TopDocs firstPass, int topN) throws IOException {
    Map<Integer, Float> scores =
        scores(searcher, Arrays.stream(firstPass.scoreDocs).mapToInt(hit -> hit.doc).toArray());
    return new TopDocs(
        firstPass.totalHits,
        Arrays.stream(firstPass.scoreDocs)
            .map(hit -> new ScoreDoc(hit.doc, scores.getOrDefault(hit.doc, 0f), hit.shardIndex))
            .sorted(
                Comparator.<ScoreDoc>comparingDouble(hit -> -hit.score)
                    .thenComparingInt(hit -> hit.doc))
            .limit(topN)
            .toArray(ScoreDoc[]::new));
  }

  private ReaderSearch exact(IndexSearcher searcher) {
    return new ReaderSearch(
        searcher.getIndexReader(), null, field, vectors, Integer.MAX_VALUE, Effort.EXACT);
  }

  private Map<Integer, Float> scores(IndexSearcher searcher, int... docs) throws IOException {
    ReaderSearch.Candidates given =
        leaf -> {
          FixedBitSet own = new FixedBitSet(leaf.reader().maxDoc());
          Arrays.stream(docs)
              .map(doc -> doc - leaf.docBase)
              .filter(doc -> doc >= 0 && doc < own.length())
              .forEach(own::set);
          return own;
        };
    return exact(searcher).run(given).stream()
        .collect(Collectors.toMap(hit -> hit.doc, hit -> hit.score));
  }

  @Override
  public Explanation explain(IndexSearcher searcher, Explanation firstPass, int doc)
      throws IOException {
    return exact(searcher).explain(doc, scores(searcher, doc).getOrDefault(doc, 0f));
  }
}
