package dev.jgem.lucene;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.jgem.Effort;
import dev.jgem.Metric;
import dev.jgem.Storage;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.lucene.document.Field;
import org.apache.lucene.index.CheckIndex;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Checks that this release reads what each version of the format stored, and notices damage. The
 * stored indexes are never regenerated. {@link #main} adds the one of a new version.
 */
class StoredFormatTest {
  private static final Path STORED = Path.of("src/test/resources/indexes");
  private static final String ANSWERS = "answers.txt";

  @TempDir Path folder;

  private void unpack(String version) throws IOException {
    try (FileSystem zip = FileSystems.newFileSystem(STORED.resolve(version + ".zip"));
        Stream<Path> files = Files.list(zip.getPath("/"))) {
      for (Path file : files.toList()) {
        Files.copy(file, folder.resolve(file.getFileName().toString()));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = "v1")
  void aStoredIndexGivesItsRecordedHitsAndCanBeMerged(String version) throws IOException {
    unpack(version);
    List<String> recorded = Files.readAllLines(folder.resolve(ANSWERS));
    try (Directory directory = FSDirectory.open(folder)) {
      try (CheckIndex check = new CheckIndex(directory)) {
        assertThat(check.checkIndex().clean).isTrue();
      }
      assertThat(answers(directory, Effort.ACCURATE)).isEqualTo(recorded);
      try (IndexWriter writer = new IndexWriter(directory, Indexes.config())) {
        writer.forceMerge(1);
      }
      assertThat(answers(directory, Effort.EXACT)).isEqualTo(recorded);
    }
  }

  @Test
  void damageToAnyFileIsFound() throws IOException {
    unpack("v1");
    try (Directory directory = FSDirectory.open(folder)) {
      List<String> own =
          Stream.of(directory.listAll())
              .filter(name -> name.startsWith("_2") && name.contains(".jg"))
              .toList();
      assertThat(own).hasSizeGreaterThan(10);
      for (String name : own) {
        byte[] whole = Files.readAllBytes(folder.resolve(name));
        byte[] flipped = whole.clone();
        flipped[whole.length - 20] ^= 1;
        for (byte[] damaged : List.of(flipped, Arrays.copyOf(whole, whole.length - 1))) {
          Files.write(folder.resolve(name), damaged);
          assertThatThrownBy(
                  () -> {
                    try (DirectoryReader reader = DirectoryReader.open(directory)) {
                      reader.leaves().getFirst().reader().checkIntegrity();
                    }
                  })
              .isInstanceOf(CorruptIndexException.class)
              .hasMessageContaining(name);
        }
        Files.write(folder.resolve(name), whole);
      }
    }
  }

  /** Returns each field's best hits for a few queries, with scores that all processors agree on. */
  private static List<String> answers(Directory directory, Effort effort) throws IOException {
    List<String> lines = new ArrayList<>();
    try (DirectoryReader reader = DirectoryReader.open(directory)) {
      IndexSearcher searcher = new IndexSearcher(reader);
      Topics topics = new Topics(1);
      for (Storage storage : Storage.values()) {
        TopDocs hits =
            searcher.search(new MaxSimQuery(storage.name(), topics.text(4), 3, effort, null), 3);
        lines.add(
            String.format(
                Locale.ROOT,
                "%s %s %.2f %s",
                storage,
                Indexes.ids(searcher, hits),
                hits.scoreDocs[0].score,
                Indexes.stored(reader, storage.name()).size()));
      }
    }
    return lines;
  }

  /** Stores an index with a merged segment and a compound one. Run it in the module's folder. */
  static void main(String[] version) throws IOException {
    Path folder = Files.createTempDirectory("jgem-stored");
    Topics topics = new Topics(1);
    try (Directory directory = FSDirectory.open(folder)) {
      IndexWriterConfig config = Indexes.config();
      config.getMergePolicy().setNoCFSRatio(0);
      try (IndexWriter writer = new IndexWriter(directory, config)) {
        for (int i = 0; i < 330; i++) {
          List<Field> fields = new ArrayList<>();
          fields.add(
              new TokenVectorsField("COMPACT", topics.text(56), Metric.COSINE, Storage.COMPACT));
          if (i % 4 > 0) {
            fields.add(new TokenVectorsField("I8", topics.text(76), Metric.DOT, Storage.I8));
            fields.add(new TokenVectorsField("F16", topics.text(2)));
            fields.add(new TokenVectorsField("F32", topics.text(1), Metric.L2, Storage.F32));
          }
          writer.addDocument(Indexes.document("d" + i, fields.toArray(Field[]::new)));
          if (i == 150) {
            writer.flush();
          } else if (i == 320) {
            writer.forceMerge(1);
          }
        }
        writer.deleteDocuments(new Term("id", "d7"));
      }
      Files.write(folder.resolve(ANSWERS), answers(directory, Effort.EXACT));
      try (ZipOutputStream zip =
          new ZipOutputStream(
              Files.newOutputStream(
                  Files.createDirectories(STORED).resolve(version[0] + ".zip"),
                  StandardOpenOption.CREATE_NEW))) {
        for (String name : directory.listAll()) {
          zip.putNextEntry(new ZipEntry(name));
          Files.copy(folder.resolve(name), zip);
        }
      }
    }
  }
}
