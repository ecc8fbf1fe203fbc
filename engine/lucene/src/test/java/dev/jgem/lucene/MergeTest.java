package dev.jgem.lucene;

import static org.assertj.core.api.BDDAssertions.then;

import dev.jgem.Metric;
import dev.jgem.Storage;
import dev.jgem.TokenVectors;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.lucene.index.ConcurrentMergeScheduler;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.MergePolicy;
import org.apache.lucene.index.NoMergePolicy;
import org.apache.lucene.index.TieredMergePolicy;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FilterDirectory;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.tests.store.MockDirectoryWrapper;
import org.apache.lucene.tests.util.LuceneTestCase;
import org.apache.lucene.util.InfoStream;

/** Checks when codebooks are trained and reused, and what happens to a merge that cannot finish. */
@LuceneTestCase.SuppressSysoutChecks(bugUrl = "The JVM announces the Vector API.")
public class MergeTest extends LuceneTestCase {
  private final Topics topics = new Topics(1);
  private final Map<String, TokenVectors> documents = new HashMap<>();

  /** The codebook of each index that was written, as the info stream names it. */
  private final List<String> codebooks = new CopyOnWriteArrayList<>();

  private IndexWriterConfig config() {
    return Indexes.config()
        .setUseCompoundFile(false)
        .setInfoStream(
            new InfoStream() {
              @Override
              public void message(String component, String message) {
                codebooks.add(message.replaceAll(".*(no codebook|codebook \\w+).*", "$1"));
              }

              @Override
              public boolean isEnabled(String component) {
                return component.equals("JGEM");
              }

              @Override
              public void close() {}
            });
  }

  private void flush(IndexWriter writer, Topics source, int count, Storage storage)
      throws IOException {
    for (int i = 0; i < count; i++) {
      String id = "d" + documents.size();
      documents.put(id, source.text(30));
      writer.addDocument(
          Indexes.document(
              id, new TokenVectorsField("v", documents.get(id), Metric.COSINE, storage)));
    }
    writer.flush();
  }

  private void assertFinds(IndexWriter writer, Topics source) throws IOException {
    try (DirectoryReader reader = DirectoryReader.open(writer)) {
      double recall = 0;
      for (int i = 0; i < 20; i++) {
        recall += Indexes.recall(new IndexSearcher(reader), documents, source.text(6)) / 20;
      }
      then(recall).isGreaterThan(0.94);
    }
  }

  public void testThePolicyMergesWhatIsScannedOnceThereIsEnoughOfIt() throws IOException {
    for (boolean isForced : new boolean[] {false, true}) {
      documents.clear();
      codebooks.clear();
      MergePolicy policy = new JgemMergePolicy(new TieredMergePolicy());
      try (Directory directory = new MMapDirectory(createTempDir());
          IndexWriter writer =
              new IndexWriter(
                  directory,
                  config()
                      .setRAMBufferSizeMB(100)
                      .setMergePolicy(isForced ? NoMergePolicy.INSTANCE : policy))) {
        if (isForced) {
          flush(writer, topics, 3400, Storage.F16);
          writer.getConfig().setMergePolicy(policy);
          writer.forceMerge(1);
        } else {
          flush(writer, topics, 3000, Storage.F16);
          writer.maybeMerge();
          then(codebooks).containsExactly("no codebook");
          flush(writer, topics, 400, Storage.F16);
          writer.maybeMerge();
        }
        then(codebooks.getLast()).startsWith("codebook");
        writer.forceMerge(1);
        then(codebooks).hasSize(isForced ? 2 : 3);
      }
    }
  }

  public void testOnlyMergesTrainAndOnlyWhenTheCodebookNoLongerFits() throws IOException {
    try (Directory directory = new MMapDirectory(createTempDir());
        IndexWriter writer = new IndexWriter(directory, config())) {
      flush(writer, topics, 1000, Storage.F16);
      flush(writer, topics, 1000, Storage.F16);
      then(codebooks).containsExactly("no codebook", "no codebook");
      writer.forceMerge(1);
      String first = codebooks.getLast();
      then(first).startsWith("codebook");

      // A few documents of other words borrow the codebook, and must be found all the same.
      Topics foreign = new Topics(2);
      flush(writer, topics, 200, Storage.F16);
      flush(writer, foreign, 100, Storage.F16);
      flush(writer, topics, 2, Storage.F16);
      assertFinds(writer, foreign);
      writer.forceMerge(1);
      then(codebooks.subList(3, 7)).containsExactly(first, first, "no codebook", first);
      assertFinds(writer, foreign);
      assertFinds(writer, topics);

      flush(writer, foreign, 1500, Storage.F16);
      assertFinds(writer, foreign);
      writer.forceMerge(1);
      then(codebooks.getLast()).startsWith("codebook").isNotEqualTo(first);
      assertFinds(writer, foreign);
    }
  }

  public void testCompactStorageQuantisesOnceAndKeepsNoRows() throws IOException {
    try (Directory directory = new MMapDirectory(createTempDir());
        IndexWriter writer = new IndexWriter(directory, config())) {
      flush(writer, topics, 500, Storage.COMPACT);
      flush(writer, topics, 500, Storage.COMPACT);
      writer.forceMerge(1);
      Map<String, TokenVectors> quantised;
      try (DirectoryReader reader = DirectoryReader.open(writer)) {
        quantised = Indexes.stored(reader, "v");
      }
      flush(writer, new Topics(2), 1600, Storage.COMPACT);
      writer.forceMerge(1);
      writer.commit();
      then(directory.listAll())
          .anyMatch(name -> name.endsWith(".jgr"))
          .noneMatch(name -> name.endsWith(".jgv"));
      try (DirectoryReader reader = DirectoryReader.open(writer)) {
        then(Indexes.stored(reader, "v")).hasSize(2600).containsAllEntriesOf(quantised);
      }
    }
  }

  /**
   * Holds a merge just before its training, aborts it, and expects it never to write a codebook.
   */
  public void testAnAbortedMergeStopsDuringItsTraining() throws IOException {
    AtomicReference<IndexWriter> merging = new AtomicReference<>();
    List<String> created = new CopyOnWriteArrayList<>();
    Directory watched =
        new FilterDirectory(new MMapDirectory(createTempDir())) {
          @Override
          public IndexOutput createOutput(String name, IOContext context) throws IOException {
            created.add(name);
            return super.createOutput(name, context);
          }

          @Override
          public IndexInput openInput(String name, IOContext context) throws IOException {
            IndexWriter writer =
                name.startsWith("_2") && name.endsWith(".jgv") ? merging.getAndSet(null) : null;
            if (writer != null) {
              abortAndLetTimePass();
            }
            return super.openInput(name, context);
          }
        };
    try (watched;
        IndexWriter writer =
            new IndexWriter(
                watched,
                config()
                    .setMergeScheduler(
                        new ConcurrentMergeScheduler() {
                          @Override
                          protected void doMerge(MergeSource source, MergePolicy.OneMerge merge)
                              throws IOException {
                            running = merge;
                            super.doMerge(source, merge);
                          }
                        }))) {
      flush(writer, topics, 400, Storage.F16);
      flush(writer, topics, 400, Storage.F16);
      merging.set(writer);
      writer.forceMerge(1, false);
      ((ConcurrentMergeScheduler) writer.getConfig().getMergeScheduler()).sync();
      then(merging.get()).isNull();
      then(created).noneMatch(name -> name.startsWith("_2") && name.endsWith(".jgb"));

      assertFinds(writer, topics);
    }
  }

  private volatile MergePolicy.OneMerge running;

  /** On Lucene 10.4 a merge looks for an abort twice a second. */
  private void abortAndLetTimePass() throws IOException {
    running.setAborted();
    try {
      Thread.sleep(600);
    } catch (InterruptedException e) {
      throw new IOException(e);
    }
  }

  public void testAFailingDiskLeavesTheLastCommitAndNoOpenFile() throws IOException {
    try (MockDirectoryWrapper directory = newMockDirectory()) {
      directory.setThrottling(MockDirectoryWrapper.Throttling.NEVER);
      for (int trial = 0; trial < 12; trial++) {
        try (IndexWriter writer = new IndexWriter(directory, config())) {
          flush(writer, topics, 5, Storage.F16);
        }
        IndexWriter writer = new IndexWriter(directory, config().setCommitOnClose(false));
        directory.setRandomIOExceptionRateOnOpen(0.06);
        try (writer) {
          writer.addDocument(Indexes.document("lost", new TokenVectorsField("v", topics.text(3))));
          writer.forceMerge(1);
        } catch (IOException | IllegalStateException expected) {
          // Whether or not the disk failed, nothing was committed.
          directory.setRandomIOExceptionRateOnOpen(0);
        }
        directory.setRandomIOExceptionRateOnOpen(0);
        try (DirectoryReader reader = DirectoryReader.open(directory)) {
          then(Indexes.stored(reader, "v").keySet()).isEqualTo(documents.keySet());
        }
      }
    }
  }
}
