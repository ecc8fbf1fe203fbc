package dev.jgem.perf.data;

import dev.jgem.Document;
import dev.jgem.TokenVectors;
import dev.jgem.internal.index.OpenIndex;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.io.VectorSource;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/**
 * A larger corpus that is generated from an index's vectors as it is read. The index's own
 * documents come first. New documents of the same lengths follow, each made by joining spans of
 * tokens from random documents and adding a little noise.
 */
public final class StitchedCorpus implements VectorSource {
  private static final int SPAN_TOKENS = 32;

  /** The length of the noise added to each unit vector. */
  private static final double NOISE = 0.15;

  private final OpenIndex source;
  private final IndexSnapshot index;
  private final long size;
  private final Random random = new Random(1);

  /**
   * Precomputed noise, read at random offsets. Drawing a Gaussian for each value would take
   * minutes.
   */
  private final float[] noise = new float[1 << 20];

  private long next;

  public StitchedCorpus(Path index, int times) throws IOException {
    source = OpenIndex.open(index);
    this.index = source.snapshot();
    size = (long) times * this.index.documents().count();
    for (int i = 0; i < noise.length; i++) {
      noise[i] = (float) (random.nextGaussian() * NOISE / Math.sqrt(dimensions()));
    }
  }

  @Override
  public int dimensions() {
    return index.shape().dimensions();
  }

  @Override
  public long size() {
    return size;
  }

  @Override
  public @Nullable Document next() {
    if (next == size) {
      return null;
    }
    int count = index.documents().count();
    int template = (int) (next % count);
    int tokens = index.documents().tokens(template);
    float[] rows = new float[tokens * dimensions()];
    String id = next < count ? index.documents().id(template) : "stitched:" + next;
    if (next++ < count) {
      index.vectors().read(index.documents().firstToken(template), tokens, rows, 0);
    } else {
      stitch(rows, tokens);
    }
    return new Document(id, TokenVectors.ofFlat(rows, dimensions()));
  }

  private void stitch(float[] rows, int tokens) {
    for (int done = 0; done < tokens; ) {
      int donor = random.nextInt(index.documents().count());
      int length = Math.min(Math.min(SPAN_TOKENS, tokens - done), index.documents().tokens(donor));
      int skip = random.nextInt(index.documents().tokens(donor) - length + 1);
      index.vectors().read(index.documents().firstToken(donor) + skip, length, rows, done);
      int values = length * dimensions();
      int from = random.nextInt(noise.length - values);
      int to = done * dimensions();
      for (int i = 0; i < values; i++) {
        rows[to + i] += noise[from + i];
      }
      done += length;
    }
  }

  @Override
  public void close() {
    source.close();
  }
}
