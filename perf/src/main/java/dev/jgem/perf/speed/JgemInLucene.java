package dev.jgem.perf.speed;

import dev.jgem.Document;
import dev.jgem.Effort;
import dev.jgem.Hit;
import dev.jgem.io.VectorSource;
import dev.jgem.lucene.JgemCodec;
import dev.jgem.lucene.MaxSimQuery;
import dev.jgem.lucene.TokenVectorsField;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.QueryWorkload;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.Contender;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.apache.lucene.document.StoredField;
import org.apache.lucene.index.ConcurrentMergeScheduler;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;
import org.apache.lucene.util.InfoStream;

/**
 * A set's documents in a Lucene index with jgem's format, written with Lucene's default settings.
 */
final class JgemInLucene implements Closeable {
  private final Directory directory;
  private final DirectoryReader reader;
  private final IndexSearcher searcher;
  private final String[] ids;

  JgemInLucene(Path folder) throws IOException {
    directory = FSDirectory.open(folder);
    reader = DirectoryReader.open(directory);
    searcher = new IndexSearcher(reader);
    ids = LucenePeer.ids(reader);
  }

  /** Reports what jgem does in each flush and merge. */
  private static final class Progress extends InfoStream {
    @Override
    public void message(String component, String message) {
      System.err.println(message);
    }

    @Override
    public boolean isEnabled(String component) {
      return component.equals("JGEM");
    }

    @Override
    public void close() {}
  }

  private static IndexWriterConfig config() {
    return new IndexWriterConfig().setCodec(new JgemCodec()).setInfoStream(new Progress());
  }

  /**
   * Indexes a set, lets the merges that are due finish, and returns the seconds that all this took.
   */
  static double write(BenchSet set, Path folder) throws IOException {
    long start = System.nanoTime();
    try (Directory directory = FSDirectory.open(folder);
        IndexWriter writer =
            new IndexWriter(directory, config().setOpenMode(IndexWriterConfig.OpenMode.CREATE));
        VectorSource source = set.documents()) {
      for (Document next = source.next(); next != null; next = source.next()) {
        writer.addDocument(
            List.of(new StoredField("id", next.id()), new TokenVectorsField("v", next.vectors())));
      }
      writer.commit();
      // Closing would wait for the running merges too, but would start none after them.
      do {
        writer.maybeMerge();
        ((ConcurrentMergeScheduler) writer.getConfig().getMergeScheduler()).sync();
      } while (writer.hasPendingMerges());
    }
    return (double) (System.nanoTime() - start) / 1e9;
  }

  /** Writes a copy of an index with one segment, and returns the seconds that the merge took. */
  static double forceMerge(Path from, Path to) throws IOException {
    try (Directory source = FSDirectory.open(from);
        Directory target = FSDirectory.open(to);
        IndexWriter writer =
            new IndexWriter(target, config().setOpenMode(IndexWriterConfig.OpenMode.CREATE))) {
      writer.addIndexes(source);
      writer.commit();
      long start = System.nanoTime();
      writer.forceMerge(1);
      writer.commit();
      return (double) (System.nanoTime() - start) / 1e9;
    }
  }

  Contender contender(QueryWorkload workload, Effort effort) {
    String segments =
        reader.leaves().size() == 1 ? "one segment" : reader.leaves().size() + " segments";
    return new Contender(
        "jgem in Lucene, " + segments + ", `" + BenchmarkCommand.lower(effort) + "`",
        workload,
        10,
        query ->
            () ->
                Arrays.stream(
                        searcher.search(new MaxSimQuery("v", query, 10, effort, null), 10)
                            .scoreDocs)
                    .map(hit -> new Hit(ids[hit.doc], hit.score))
                    .toList());
  }

  @Override
  public void close() throws IOException {
    try (directory) {
      reader.close();
    }
  }
}
