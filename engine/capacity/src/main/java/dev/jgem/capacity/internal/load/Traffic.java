package dev.jgem.capacity.internal.load;

import dev.jgem.SearchOptions;
import dev.jgem.TokenVectors;
import dev.jgem.service.RecordedQuery;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;

/**
 * An endless, immutable schedule of searches. Both the searches and the gaps between their arrivals
 * repeat in rounds.
 */
public final class Traffic {
  /** A longer pause in a journal, such as between two runs of a service, is cut to this. */
  private static final Duration MAX_GAP = Duration.ofSeconds(5);

  private static final int RANDOM_ARRIVALS = 1 << 16;

  /** One search. */
  public record Request(TokenVectors query, SearchOptions options) {}

  private final List<Request> requests;

  /** The time of each arrival, and then of the first in the next round, as a share of a round. */
  private final double[] arrivals;

  private final double rate;
  private final boolean recorded;

  private Traffic(List<Request> requests, double[] gapNanos, boolean recorded) {
    this.requests = requests;
    this.recorded = recorded;
    arrivals = new double[gapNanos.length + 1];
    double total = Math.max(1, Arrays.stream(gapNanos).sum());
    for (int i = 0; i < gapNanos.length; i++) {
      arrivals[i + 1] = arrivals[i] + gapNanos[i] / total;
    }
    rate = gapNanos.length / total * 1e9;
  }

  /** Returns random arrivals, as from many independent users. They are the same in every run. */
  public static Traffic poisson(List<Request> requests) {
    SplittableRandom random = new SplittableRandom(0);
    return new Traffic(
        requests,
        DoubleStream.generate(() -> 1e9 * random.nextExponential())
            .limit(RANDOM_ARRIVALS)
            .toArray(),
        false);
  }

  /** Returns the searches of a non-empty journal, sorted by arrival, with their recorded gaps. */
  public static Traffic recorded(List<RecordedQuery> journal) {
    double[] gaps = new double[journal.size()];
    for (int i = 1; i < gaps.length; i++) {
      Duration gap = Duration.between(journal.get(i - 1).arrival(), journal.get(i).arrival());
      gaps[i - 1] = (double) (gap.compareTo(MAX_GAP) > 0 ? MAX_GAP : gap).toNanos();
    }
    // The next round follows after the mean gap.
    gaps[gaps.length - 1] = gaps.length == 1 ? 1e9 : Arrays.stream(gaps).sum() / (gaps.length - 1);
    return new Traffic(
        journal.stream().map(entry -> new Request(entry.query(), entry.options())).toList(),
        gaps,
        true);
  }

  public boolean isRecorded() {
    return recorded;
  }

  /** Returns the number of searches before they repeat. */
  public int size() {
    return requests.size();
  }

  /** Returns the mean rate of the unscaled arrivals, in queries a second. */
  public double rate() {
    return rate;
  }

  Request request(long number) {
    return requests.get((int) (number % requests.size()));
  }

  /** Returns how long after the start a search is due, with the traffic scaled to a mean rate. */
  long dueNanos(long number, double queriesPerSecond) {
    int round = arrivals.length - 1;
    double rounds = (double) Math.floorDiv(number, round) + arrivals[(int) (number % round)];
    return (long) (rounds * round / queriesPerSecond * 1e9);
  }
}
