package dev.jgem.perf.data;

import dev.jgem.Document;
import dev.jgem.io.VectorSource;
import java.io.IOException;
import java.util.Map;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/**
 * Adds two metadata fields to documents, for filters to test. {@link #POSITION} is the document's
 * position in the source, so a range of positions covers few subjects if the set is sorted by
 * origin. {@link #LOT} is a random number below {@link #LOTS}, and is unrelated to the subject.
 */
public final class FilterFields implements VectorSource {
  public static final String POSITION = "position";
  public static final String LOT = "lot";
  public static final int LOTS = 1000;

  private final VectorSource source;
  private final Random random = new Random(1);
  private long position;

  public FilterFields(VectorSource source) {
    this.source = source;
  }

  @Override
  public int dimensions() {
    return source.dimensions();
  }

  @Override
  public long size() {
    return source.size();
  }

  @Override
  public @Nullable Document next() throws IOException {
    Document document = source.next();
    return document == null
        ? null
        : document.withMetadata(Map.of(POSITION, position++, LOT, random.nextInt(LOTS)));
  }

  @Override
  public void close() throws IOException {
    source.close();
  }
}
