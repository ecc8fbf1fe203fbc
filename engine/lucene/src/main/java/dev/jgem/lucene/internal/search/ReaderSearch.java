package dev.jgem.lucene.internal.search;

import dev.jgem.Effort;
import dev.jgem.Index;
import dev.jgem.InvalidInputException;
import dev.jgem.Metric;
import dev.jgem.TokenVectors;
import dev.jgem.internal.segment.SegmentSearch;
import dev.jgem.internal.segment.VectorType;
import dev.jgem.lucene.internal.format.Part;
import dev.jgem.lucene.internal.format.PartValues;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.apache.lucene.index.BinaryDocValues;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.FilterLeafReader;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.QueryTimeout;
import org.apache.lucene.index.ReaderUtil;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.Explanation;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.util.Bits;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.FixedBitSet;
import org.jspecify.annotations.Nullable;

/**
 * One search of a field in all segments of a reader. The segments are searched together on the
 * calling thread, and not each for its own k hits, since they share the query's score tables and
 * the k-th best score. An instance serves one call of {@link #run}.
 */
public final class ReaderSearch {
  /** The number of documents in another format that are decoded and scored at a time. */
  private static final int SCAN_BATCH = 32;

  private static final Comparator<ScoreDoc> BEST_FIRST =
      Comparator.<ScoreDoc>comparingDouble(hit -> -hit.score).thenComparingInt(hit -> hit.doc);

  private final IndexReader reader;
  private final String field;
  private final SegmentSearch search;
  private final List<Place> places = new ArrayList<>();
  private final List<ScoreDoc> hits = new ArrayList<>();
  private @Nullable Metric metric;

  /** Gives the documents of a segment that may be hits, deleted or not. */
  @FunctionalInterface
  public interface Candidates {
    /** Returns a set that the search may change, or null for all documents. */
    @Nullable FixedBitSet of(LeafReaderContext leaf) throws IOException;
  }

  private record Place(int docBase, Part part, SegmentSearch.Target target) {}

  public ReaderSearch(
      IndexReader reader,
      @Nullable QueryTimeout timeout,
      String field,
      TokenVectors query,
      int k,
      Effort effort) {
    this.reader = reader;
    this.field = field;
    search = new SegmentSearch(query, k, effort, timeout == null ? null : timeout::shouldExit);
  }

  /** Returns the best documents with Lucene's scores, best first. */
  public List<ScoreDoc> run(Candidates candidates) throws IOException {
    for (LeafReaderContext leaf : reader.leaves()) {
      BinaryDocValues values = valuesOf(leaf.reader());
      if (values instanceof PartValues stored) {
        addParts(leaf, stored.parts, live(candidates.of(leaf), leaf.reader()));
      } else if (values != null) {
        scan(leaf, values, live(candidates.of(leaf), leaf.reader()));
      }
    }
    for (SegmentSearch.Found found : search.run(places.stream().map(Place::target).toList())) {
      Place place = places.get(found.target());
      hits.add(new ScoreDoc(place.docBase + place.part.doc(found.document()), found.score()));
    }
    keepBest();
    hits.forEach(hit -> hit.score = LuceneScores.of(hit.score, Objects.requireNonNull(metric)));
    return hits;
  }

  /** Looks through the wrappers that keep a segment's documents, unless one hides the field. */
  private @Nullable BinaryDocValues valuesOf(LeafReader segment) throws IOException {
    if (segment.getFieldInfos().fieldInfo(field) == null) {
      return null;
    }
    BinaryDocValues shown = DocValues.getBinary(segment, field);
    return segment instanceof FilterLeafReader
            && segment.getCoreCacheHelper() != null
            && FilterLeafReader.unwrap(segment).getBinaryDocValues(field)
                instanceof PartValues stored
        ? stored
        : shown;
  }

  private static @Nullable FixedBitSet live(@Nullable FixedBitSet candidates, LeafReader reader) {
    Bits live = reader.getLiveDocs();
    if (live == null) {
      return candidates;
    }
    FixedBitSet docs = candidates;
    if (docs == null) {
      docs = new FixedBitSet(reader.maxDoc());
      docs.set(0, reader.maxDoc());
    }
    live.applyMask(docs, 0);
    return docs;
  }

  private void addParts(LeafReaderContext leaf, List<Part> parts, @Nullable FixedBitSet docs)
      throws IOException {
    for (Part part : parts) {
      FixedBitSet accepted = docs == null ? null : part.own(docs);
      int first = accepted == null ? 0 : accepted.nextSetBit(0);
      VectorType type = part.index.description.type;
      if (first != DocIdSetIterator.NO_MORE_DOCS) {
        checkType(type, leaf.docBase + part.doc(first));
      }
      // A part without candidates stays in the list if it can, so that the list's searcher is
      // reused.
      if (type.dimensions() == search.query().dimensions() && type.metric() == metric) {
        places.add(
            new Place(
                leaf.docBase,
                part,
                new SegmentSearch.Target(
                    part.index, accepted == null ? null : accepted.getBits())));
      }
    }
  }

  private void checkType(VectorType type, int doc) {
    if (type.dimensions() != search.query().dimensions()) {
      throw new InvalidInputException(
          "the query has %s dimensions, but the field \"%s\" has %s in the document with the number %s"
              .formatted(search.query().dimensions(), field, type.dimensions(), doc));
    }
    if (metric != null && metric != type.metric()) {
      throw new InvalidInputException(
          "the field \"%s\" has the metric %s in the document with the number %s, and %s in others; their scores do not compare"
              .formatted(field, type.metric(), doc, metric));
    }
    metric = type.metric();
  }

  /** Scores every candidate of a segment that was written without jgem's format. */
  private void scan(LeafReaderContext leaf, BinaryDocValues values, @Nullable FixedBitSet docs)
      throws IOException {
    List<dev.jgem.Document> batch = new ArrayList<>();
    BooleanSupplier cancelled = Objects.requireNonNullElse(search.cancelled(), () -> false);
    for (int doc = values.nextDoc();
        doc != DocIdSetIterator.NO_MORE_DOCS && !cancelled.getAsBoolean();
        doc = values.nextDoc()) {
      if (docs == null || docs.get(doc)) {
        BytesRef value = values.binaryValue();
        ByteBuffer bytes = ByteBuffer.wrap(value.bytes, value.offset, value.length);
        checkType(VectorType.read(bytes.duplicate()), leaf.docBase + doc);
        batch.add(
            new dev.jgem.Document(Integer.toString(leaf.docBase + doc), VectorType.decode(bytes)));
      }
      if (batch.size() == SCAN_BATCH) {
        score(batch);
      }
    }
    score(batch);
  }

  private void score(List<dev.jgem.Document> batch) {
    if (!batch.isEmpty()) {
      Index.rerank(search.query(), batch, Objects.requireNonNull(metric))
          .forEach(hit -> hits.add(new ScoreDoc(Integer.parseInt(hit.id()), hit.score())));
      batch.clear();
      if (hits.size() / 2 > search.k()) {
        keepBest();
      }
    }
  }

  private void keepBest() {
    hits.sort(BEST_FIRST);
    hits.subList(Math.min(search.k(), hits.size()), hits.size()).clear();
  }

  /** Explains the score that a search gave a document of the reader. */
  public Explanation explain(int doc, float score) throws IOException {
    List<LeafReaderContext> leaves = reader.leaves();
    LeafReaderContext leaf = leaves.get(ReaderUtil.subIndex(doc, leaves));
    return LuceneScores.explain(leaf.reader(), doc - leaf.docBase, field, search.query(), score);
  }
}
