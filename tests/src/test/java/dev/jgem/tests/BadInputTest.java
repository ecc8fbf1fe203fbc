package dev.jgem.tests;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.Document;
import dev.jgem.TokenVectors;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks that commands refuse bad input with a message that names the file, item and cause. */
class BadInputTest extends CommandFixture {
  @ParameterizedTest
  @CsvSource({"2, NaN, NaN", "2, Infinity, infinit", "0, 1, empty", "3, 0, empty"})
  void namesADocumentWithBadValues(int tokens, float value, String cause) throws IOException {
    documents.add(40, Corpora.filled("culprit", tokens, value));
    assertBuildRefused(folder(documents), "culprit", cause);
  }

  @ParameterizedTest
  @CsvSource({"2, NaN, NaN", "2, -Infinity, infinit", "0, 1, empty", "1025, 1, 1024"})
  void namesABadQueryBeforeAnyOutput(int tokens, float value, String cause) throws IOException {
    buildIndex();
    queries.add(Corpora.filled("culprit", tokens, value));
    Path input = folder(queries);
    Jgem.call("search", index, input).refused(input.toString(), "culprit", cause);
  }

  @Test
  void namesDuplicateIds() throws IOException {
    documents.add(documents.get(33));
    assertBuildRefused(folder(documents), "d33", "duplicate");

    documents.removeLast();
    buildIndex();
    queries.add(queries.get(3));
    Jgem.call("search", index, folder(queries)).refused("q3", "duplicate");
  }

  @Test
  void namesAWrongDimension() throws IOException {
    Path narrow = folder(List.of(new Document("narrow", TokenVectors.of(new float[] {1, 2, 3}))));
    Jgem.call("build", index, folder(documents), "--train", narrow).refused("3 dimensions", "16");
    buildIndex();
    Jgem.call("search", index, narrow).refused("narrow", "3 dimensions", "16");
  }

  @Test
  void namesWhereTheLengthsStopAddingUp() throws IOException {
    Path input = folder(documents);
    documents.set(69, Corpora.filled("d69", 500, 1));
    Files.copy(
        folder(documents).resolve("lengths.npy"),
        input.resolve("lengths.npy"),
        StandardCopyOption.REPLACE_EXISTING);
    assertBuildRefused(input, "lengths.npy", "add up", "d69");
  }

  @Test
  void namesWhereAFileIsTruncated() throws IOException {
    Path input = folder(documents);
    try (RandomAccessFile file =
        new RandomAccessFile(input.resolve("vectors.npy").toFile(), "rw")) {
      file.setLength(file.length() - 5);
    }
    assertBuildRefused(input, "vectors.npy", "truncated", "d69");
  }

  @Test
  void refusesAnOversizedDocumentUnderASmallHeap() throws IOException {
    // The document takes 128 MB as floats, which is more than the forked process's heap.
    Path input = folder(List.of(Corpora.filled("giant", 2_000_000, 1)));
    Jgem.fork("build", index, input).refused("giant", "65535");
  }

  @Test
  void refusesTrainingPairsThatMatchNothing() throws IOException {
    Path train = folder(queries);
    Jgem.call("build", index, folder(documents), "--train", train).refused("qrels.tsv");
    Files.writeString(train.resolve("qrels.tsv"), "q0\tunknown\t1\n");
    Jgem.call("build", index, folder(documents), "--train", train).refused("no relevant pair");
  }

  @Test
  void leavesAForeignFolderAlone() throws IOException {
    Path precious = Files.writeString(Files.createDirectory(index).resolve("notes"), "mine");
    Jgem.call("build", index, folder(documents)).refused(index.toString());
    assertThat(index.toFile().list()).containsExactly("notes");
    assertThat(precious).hasContent("mine");
  }

  @Test
  void printsNoEscapeSequenceFromAnId() throws IOException {
    Outcome outcome = Jgem.call("build", index, folder(List.of(Corpora.filled("\033[2J", 0, 0))));
    outcome.refused("[2J");
    assertThat(outcome.err()).doesNotContain("\033");
  }

  private void assertBuildRefused(Path input, String... words) {
    Outcome outcome = Jgem.call("build", index, input);
    outcome.refused(words);
    assertThat(outcome.err()).contains(input.toString());
    assertThat(index).doesNotExist();
  }
}
