package dev.jgem.internal.segment;

import dev.jgem.layout.FileKind;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The documents of a new index, in order, each with its place in the index that it came from. */
final class AddedDocuments {
  private final List<@Nullable SegmentIndex> sources = new ArrayList<>();
  private int[] numbers = new int[16];
  private long[] firstTokens = new long[17];

  /** Adds a document. Its source is null if it came as a value. */
  void add(@Nullable SegmentIndex source, int number, int tokens) {
    int document = count();
    if (document == numbers.length) {
      numbers = Arrays.copyOf(numbers, 2 * document);
      firstTokens = Arrays.copyOf(firstTokens, 2 * document + 1);
    }
    sources.add(source);
    numbers[document] = number;
    firstTokens[document + 1] = firstTokens[document] + tokens;
  }

  int count() {
    return sources.size();
  }

  long firstToken(int document) {
    return firstTokens[document];
  }

  int tokens(int document) {
    return (int) (firstTokens[document + 1] - firstTokens[document]);
  }

  boolean isEncodedWith(int document, SegmentCodebook codebook) {
    SegmentIndex source = sources.get(document);
    return source != null && source.description.origin.equals(codebook.origin);
  }

  /** Returns a document's records in its source's file. */
  MemorySegment records(FileKind kind, int document) throws IOException {
    return Objects.requireNonNull(sources.get(document)).records(kind, numbers[document]);
  }

  /** Returns the codebook with which the most tokens are encoded, or null if none is encoded. */
  @Nullable SegmentCodebook commonestCodebook() throws IOException {
    Map<SegmentCodebook.Origin, Long> tokens = new HashMap<>();
    SegmentIndex best = null;
    long most = 0;
    for (int document = 0; document < count(); document++) {
      SegmentIndex source = sources.get(document);
      if (source != null && source.description.shape.trained()) {
        long sum = tokens.merge(source.description.origin, (long) tokens(document), Long::sum);
        best = sum > most ? source : best;
        most = Math.max(most, sum);
      }
    }
    return best == null ? null : best.codebook();
  }
}
