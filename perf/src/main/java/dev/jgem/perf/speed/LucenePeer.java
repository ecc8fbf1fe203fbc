package dev.jgem.perf.speed;

import static org.apache.lucene.index.VectorSimilarityFunction.DOT_PRODUCT;

import dev.jgem.Hit;
import dev.jgem.TokenVectors;
import dev.jgem.io.VectorSource;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.IndexWorkspace;
import dev.jgem.perf.data.QueryWorkload;
import dev.jgem.perf.measure.Contender;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.document.LateInteractionField;
import org.apache.lucene.document.StoredField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.StoredFields;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.LateInteractionRescorer;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;

/**
 * A Lucene index that does late-interaction search in Lucene's usual way: an HNSW search on each
 * document's mean vector, followed by a rescorer. The setup favours Lucene: the index has one
 * segment, the vectors are unit length so that the dot product can be used, and ids come from an
 * array.
 */
final class LucenePeer implements Closeable {
  private static final double BUFFER_MB = 256;

  private final Directory directory;
  private final DirectoryReader reader;
  private final IndexSearcher searcher;
  private final String[] ids;

  LucenePeer(BenchSet set, IndexWorkspace workspace) throws IOException {
    BenchSet owner = set.documentOwner();
    String name = owner.name() + "-lucene";
    directory = FSDirectory.open(workspace.folder().resolve(name));
    if (!workspace.claim(name, owner) || !DirectoryReader.indexExists(directory)) {
      System.err.println("building " + name);
      build(owner, directory);
      workspace.recordSource(name, owner);
    }
    reader = DirectoryReader.open(directory);
    searcher = new IndexSearcher(reader);
    ids = ids(reader);
  }

  static String[] ids(DirectoryReader reader) throws IOException {
    String[] ids = new String[reader.maxDoc()];
    StoredFields fields = reader.storedFields();
    for (int i = 0; i < ids.length; i++) {
      ids[i] = fields.document(i).get("id");
    }
    return ids;
  }

  private static void build(BenchSet set, Directory directory) throws IOException {
    IndexWriterConfig config =
        new IndexWriterConfig()
            .setOpenMode(IndexWriterConfig.OpenMode.CREATE)
            .setRAMBufferSizeMB(BUFFER_MB)
            .setUseCompoundFile(false)
            .setCommitOnClose(false);
    try (IndexWriter writer = new IndexWriter(directory, config);
        VectorSource source = set.documents()) {
      for (dev.jgem.Document next = source.next(); next != null; next = source.next()) {
        float[][] rows = unitRows(next.vectors());
        Document document = new Document();
        document.add(new StoredField("id", next.id()));
        document.add(new KnnFloatVectorField("mean", mean(rows), DOT_PRODUCT));
        document.add(new LateInteractionField("tokens", rows));
        writer.addDocument(document);
      }
      writer.forceMerge(1);
      writer.commit();
    }
  }

  /** Returns a contender that rescores the {@code n} documents with the nearest mean vectors. */
  Contender contender(QueryWorkload workload, int k, int n) {
    return new Contender(
        "Lucene, N=" + n,
        workload,
        k,
        query -> {
          float[][] rows = unitRows(query);
          return () -> search(rows, k, n);
        });
  }

  private List<Hit> search(float[][] rows, int k, int n) throws IOException {
    TopDocs near = searcher.search(new KnnFloatVectorQuery("mean", mean(rows), n), n);
    TopDocs best =
        LateInteractionRescorer.create("tokens", rows, DOT_PRODUCT).rescore(searcher, near, k);
    List<Hit> hits = new ArrayList<>();
    Arrays.stream(best.scoreDocs).forEach(hit -> hits.add(new Hit(ids[hit.doc], hit.score)));
    return hits;
  }

  private static float[][] unitRows(TokenVectors vectors) {
    return Arrays.stream(vectors.toArray()).map(QueryWorkload::unit).toArray(float[][]::new);
  }

  private static float[] mean(float[][] rows) {
    float[] sum = new float[rows[0].length];
    for (float[] row : rows) {
      for (int d = 0; d < sum.length; d++) {
        sum[d] += row[d];
      }
    }
    return QueryWorkload.unit(sum);
  }

  @Override
  public void close() throws IOException {
    try (directory) {
      reader.close();
    }
  }
}
