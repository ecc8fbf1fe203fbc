package dev.jgem.cli.plan;

import dev.jgem.layout.IndexShape;

/**
 * How costs grow with a corpus. The constants were fitted to builds and searches of 0.9 to 98
 * million tokens of text on one machine, and a {@link Calibration} scales them to another.
 */
final class CostModel {
  static final long MAX_FITTED_TOKENS = 100_000_000;

  /** Long queries, and those that many documents match about as well, make the tail. */
  static final double P99_OVER_MEAN = 2.1;

  private static final double READING_SECONDS = 0.9e-6;
  private static final double ENCODING_SECONDS = 0.3e-6;

  /** A token meets a number of cells and centroids that grows with the root of the codebook. */
  private static final double ENCODING_SECONDS_PER_ROOT = 14e-9;

  /** Training assigns a sample of 40 tokens for each centroid this many times. */
  private static final double TRAINING_PASSES = 4.4;

  private CostModel() {}

  /** A build's seconds on two threads of that machine, once its code is compiled. */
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

  /** A default search's time, as a multiple of that in 3 million tokens, at 130 a document. */
  static double searchGrowth(IndexShape shard) {
    double millions = (double) shard.tokens() / 1e6;
    double size =
        Math.pow(Math.clamp(millions, 1, 10) / 3, 0.2) * Math.pow(Math.max(1, millions / 10), 0.43);
    return size * (0.68 + 0.32 * millions * 1e6 / shard.documents() / 130);
  }
}
