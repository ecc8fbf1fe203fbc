package dev.jgem.lucene;

import dev.jgem.Metric;
import dev.jgem.TokenVectors;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.StringField;
import org.apache.lucene.index.BinaryDocValues;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.SerialMergeScheduler;
import org.apache.lucene.index.StoredFields;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.util.Bits;

/** Small helpers around indexes whose documents have an id and the field v. */
final class Indexes {
  private Indexes() {}

  static IndexWriterConfig config() {
    return new IndexWriterConfig()
        .setCodec(new JgemCodec())
        .setMergeScheduler(new SerialMergeScheduler());
  }

  static Document document(String id, Field... fields) {
    Document document = new Document();
    document.add(new StringField("id", id, Field.Store.YES));
    List.of(fields).forEach(document::add);
    return document;
  }

  static List<String> ids(IndexSearcher searcher, TopDocs hits) throws IOException {
    StoredFields stored = searcher.storedFields();
    List<String> ids = new ArrayList<>();
    for (ScoreDoc hit : hits.scoreDocs) {
      ids.add(stored.document(hit.doc).get("id"));
    }
    return ids;
  }

  /** Returns the stored vectors of each live document that has the field. */
  static Map<String, TokenVectors> stored(IndexReader reader, String field) throws IOException {
    Map<String, TokenVectors> vectors = new HashMap<>();
    for (LeafReaderContext leaf : reader.leaves()) {
      BinaryDocValues values = DocValues.getBinary(leaf.reader(), field);
      Bits live = leaf.reader().getLiveDocs();
      StoredFields ids = leaf.reader().storedFields();
      for (int doc = values.nextDoc();
          doc != DocIdSetIterator.NO_MORE_DOCS;
          doc = values.nextDoc()) {
        if (live == null || live.get(doc)) {
          vectors.put(ids.document(doc).get("id"), TokenVectorsField.decode(values.binaryValue()));
        }
      }
    }
    return vectors;
  }

  /** Returns the share of the true best ten that a balanced search finds. */
  static double recall(
      IndexSearcher searcher, Map<String, TokenVectors> documents, TokenVectors query)
      throws IOException {
    Map<String, Double> scores = new HashMap<>();
    documents.forEach(
        (id, vectors) -> scores.put(id, Topics.maxSim(query, vectors, Metric.COSINE)));
    double bar =
        scores.values().stream().sorted(Comparator.reverseOrder()).skip(9).findFirst().orElseThrow()
            - 1e-3;
    return (double)
            ids(searcher, searcher.search(new MaxSimQuery("v", query, 10), 10)).stream()
                .filter(id -> scores.get(id) >= bar)
                .count()
        / 10;
  }
}
