package dev.jgem.capacity.internal.plan;

import dev.jgem.layout.IndexShape;

/**
 * How costs grow with a corpus. The constants were fitted to builds and searches of 0.9 to 196
 * million tokens of text on one reference machine. A {@link Calibration} scales them to another
 * machine.
 */
final class CostModel {
  static final long MAX_FITTED_TOKENS = 200_000_000;

  /**
   * The p99 of a search divided by its mean. The slow searches are long queries, and queries that
   * many documents match about equally well.
   */
  static final double P99_OVER_MEAN = 3.4;

  // These three costs are for one token of 128 dimensions.
  private static final double READING_SECONDS = 1.6e-6;
  private static final double ENCODING_SECONDS = 1.2e-6;

  /**
   * Encoding compares a token with a number of cells and centroids that grows with the square root
   * of the codebook's size.
   */
  private static final double ENCODING_SECONDS_PER_ROOT = 6e-9;

  /** Training takes this long, times the number of centroids to {@link #TRAINING_POWER}. */
  private static final double TRAINING_SECONDS = 1e-6;

  private static final double TRAINING_POWER = 1.63;

  /** A corpus with fewer tokens than this for each centroid trains sooner in proportion. */
  private static final double SAMPLES_PER_CENTROID = 40;

  /** The time to train the residuals' codewords, whose sample has a fixed size. */
  private static final double CODEWORD_SECONDS = 0.6;

  /** The time to link one document into a small graph. Half of it follows the dimensions. */
  private static final double LINKING_SECONDS = 320e-6;

  /** The same for each token in the graph of the paper, which compares whole documents. */
  private static final double PAPER_LINKING_SECONDS = 21e-6;

  private CostModel() {}

  /**
   * Returns the seconds to build all shards on two threads of the reference machine, once the JVM
   * has compiled the code.
   */
  static double buildSeconds(IndexShape shard, int shards) {
    double tokens = (double) shard.tokens();
    double width = shard.dimensions() / 128.0;
    double reading = tokens * READING_SECONDS * width;
    if (!shard.trained()) {
      return shards * reading;
    }
    int centroids = shard.centroids();
    double sampled = Math.min(1, tokens * shards / (SAMPLES_PER_CENTROID * centroids));
    double training =
        (TRAINING_SECONDS * Math.pow(centroids, TRAINING_POWER) * sampled + CODEWORD_SECONDS)
            * width;
    double encoding =
        tokens * (ENCODING_SECONDS + ENCODING_SECONDS_PER_ROOT * Math.sqrt(centroids)) * width;
    return training + shards * (reading + encoding + linkingSeconds(shard, width));
  }

  private static double linkingSeconds(IndexShape shard, double width) {
    // In a larger graph a document has larger clusters to search, and misses the cache more.
    double crowding = Math.pow(Math.max(1, shard.documents() / 60e3), 0.2);
    double perDocument =
        switch (shard.graph()) {
          case NONE -> 0;
          case FAST -> LINKING_SECONDS;
          case PAPER -> PAPER_LINKING_SECONDS * (double) shard.tokens() / shard.documents();
        };
    return shard.documents() * perDocument * crowding * (1 + width) / 2;
  }

  /**
   * Returns a default search's time in a shard, as a multiple of its time in the reference index,
   * which has 3 million tokens in documents of 130.
   */
  static double searchGrowth(IndexShape shard) {
    double millions = (double) shard.tokens() / 1e6;
    double size =
        Math.pow(Math.clamp(millions, 1, 10) / 3, 0.2) * Math.pow(Math.max(1, millions / 10), 0.48);
    return size * (0.56 + 0.44 * millions * 1e6 / shard.documents() / 130);
  }
}
