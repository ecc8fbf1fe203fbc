package dev.jgem.perf.data;

import dev.jgem.Document;
import dev.jgem.io.VectorSource;
import java.io.IOException;
import java.util.Map;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/**
 * Gives documents two fields to filter on. {@link #POSITION} counts them, so a range of it holds
 * few subjects in a set that is sorted by source. {@link #LOT} is drawn at random.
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
