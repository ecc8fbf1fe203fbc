package dev.jgem.perf.data;

import dev.jgem.Document;
import dev.jgem.io.VectorSource;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A random sample of a set's documents, read in the set's order. The sample is a range of one fixed
 * shuffle of the set, so samples whose ranges do not overlap share no document.
 */
public final class DocumentSample implements VectorSource {
  private final VectorSource source;
  private final BitSet chosen = new BitSet();
  private int position;

  /** Selects the {@code count} documents that follow the first {@code skipped} in the shuffle. */
  public DocumentSample(BenchSet set, int skipped, int count) throws IOException {
    List<Integer> order = new ArrayList<>(IntStream.range(0, set.size()).boxed().toList());
    Collections.shuffle(order, new Random(0));
    order.subList(skipped, skipped + count).forEach(chosen::set);
    source = set.documents();
  }

  @Override
  public int dimensions() {
    return source.dimensions();
  }

  @Override
  public long size() {
    return chosen.cardinality();
  }

  @Override
  public @Nullable Document next() throws IOException {
    while (position < chosen.length()) {
      Document document = source.next();
      if (chosen.get(position++)) {
        return document;
      }
    }
    return null;
  }

  @Override
  public void close() throws IOException {
    source.close();
  }
}
