package dev.jgem.capacity.internal.plan;

import dev.jgem.layout.IndexShape;

/**
 * How costs grow with a corpus. The constants were fitted to builds and searches of 0.9 to 98
 * million tokens of text on one reference machine. A {@link Calibration} scales them to another
 * machine.
 */
final class CostModel {
  static final long MAX_FITTED_TOKENS = 100_000_000;

  /**
   * The p99 of a search divided by its mean. The slow searches are long queries, and queries that
   * many documents match about equally well.
   */
  static final double P99_OVER_MEAN = 3.4;

  // These three costs are for one token of 128 dimensions.
  private static final double READING_SECONDS = 0.9e-6;
  private static final double ENCODING_SECONDS = 0.3e-6;

  /**
   * Encoding compares a token with a number of cells and centroids that grows with the square root
   * of the codebook's size.
   */
  private static final double ENCODING_SECONDS_PER_ROOT = 14e-9;

  /** Training assigns a sample of 40 tokens for each centroid this many times. */
  private static final double TRAINING_PASSES = 4.4;

  private CostModel() {}

  /**
   * Returns the seconds to build all shards on two threads of the reference machine, once the JVM
   * has compiled the code.
   */
  static double buildSeconds(IndexShape shard, int shards) {
    double tokens = (double) shard.tokens();
    double trained = TRAINING_PASSES * Math.min(tokens * shards, 40.0 * shard.centroids());
    double encoding =
        shard.trained()
            ? ENCODING_SECONDS + ENCODING_SECONDS_PER_ROOT * Math.sqrt(shard.centroids())
            : 0;
    // In a larger graph a document has larger clusters to search, and misses the cache more.
    double linking =
        shard.trained() ? 330e-6 * Math.pow(Math.max(0.1, shard.documents() / 20e3), 0.18) : 0;
    double width = shard.dimensions() / 128.0;
    return shards * (tokens * (READING_SECONDS + encoding) * width + shard.documents() * linking)
        + trained * encoding * width;
  }

  /**
   * Returns a default search's time in a shard, as a multiple of its time in the reference index,
   * which has 3 million tokens in documents of 130.
   */
  static double searchGrowth(IndexShape shard) {
    double millions = (double) shard.tokens() / 1e6;
    double size =
        Math.pow(Math.clamp(millions, 1, 10) / 3, 0.2) * Math.pow(Math.max(1, millions / 10), 0.43);
    return size * (0.68 + 0.32 * millions * 1e6 / shard.documents() / 130);
  }
}
