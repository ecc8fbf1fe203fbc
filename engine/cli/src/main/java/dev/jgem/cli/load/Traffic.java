package dev.jgem.cli.load;

import dev.jgem.SearchOptions;
import dev.jgem.TokenVectors;
import dev.jgem.service.RecordedQuery;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;

/** Searches, and when each is due. It repeats for as long as it is asked. */
public final class Traffic {
  /** A longer silence in a journal, as between two runs of a service, is cut to this. */
  private static final long MAX_GAP_NANOS = 5_000_000_000L;

  private static final int RANDOM_ARRIVALS = 1 << 16;

  /** One search. */
  public record Request(TokenVectors query, SearchOptions options) {}

  private final List<Request> requests;

  /** Each arrival, and then the first of the next round, as a share of one round. */
  private final double[] arrivals;

  private final double rate;

  private Traffic(List<Request> requests, double[] gapNanos) {
    this.requests = requests;
    arrivals = new double[gapNanos.length + 1];
    double total = Math.max(1, Arrays.stream(gapNanos).sum());
    for (int i = 0; i < gapNanos.length; i++) {
      arrivals[i + 1] = arrivals[i] + gapNanos[i] / total;
    }
    rate = gapNanos.length / total * 1e9;
  }

  /** Arrivals at random, as from many independent users. They are the same in every run. */
  public static Traffic poisson(List<Request> requests) {
    SplittableRandom random = new SplittableRandom(0);
    return new Traffic(
        requests,
        DoubleStream.generate(() -> 1e9 * random.nextExponential())
            .limit(RANDOM_ARRIVALS)
            .toArray());
  }

  /** The searches of a journal, of which there is at least one, with their bursts. */
  public static Traffic recorded(List<RecordedQuery> journal) {
    double[] gaps = new double[journal.size()];
    for (int i = 1; i < gaps.length; i++) {
      gaps[i - 1] =
          (double)
              Math.min(
                  MAX_GAP_NANOS,
                  Duration.between(journal.get(i - 1).arrival(), journal.get(i).arrival())
                      .toNanos());
    }
    gaps[gaps.length - 1] = gaps.length == 1 ? 1e9 : Arrays.stream(gaps).sum() / (gaps.length - 1);
    return new Traffic(
        journal.stream().map(entry -> new Request(entry.query(), entry.options())).toList(), gaps);
  }

  /** Its own mean rate, in queries a second. */
  public double rate() {
    return rate;
  }

  Request request(long number) {
    return requests.get((int) (number % requests.size()));
  }

  /** When a search is due, with the traffic stretched or squeezed to that mean rate. */
  long dueNanos(long number, double queriesPerSecond) {
    int round = arrivals.length - 1;
    double rounds = (double) Math.floorDiv(number, round) + arrivals[(int) (number % round)];
    return (long) (rounds * round / queriesPerSecond * 1e9);
  }
}
