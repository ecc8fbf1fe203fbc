package dev.jgem.perf.data;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The time and memory that building an index took.
 *
 * @param peakBytes the peak resident memory of the process, including the heap and excluding mapped
 *     files; 0 if the operating system does not report it
 */
public record BuildCost(double seconds, long peakBytes) {
  private static final Path STATUS = Path.of("/proc/self/status");

  static BuildCost read(Path file) throws IOException {
    List<String> lines = Files.readAllLines(file);
    return new BuildCost(Double.parseDouble(lines.get(0)), Long.parseLong(lines.get(1)));
  }

  void write(Path file) throws IOException {
    Files.write(file, List.of(Double.toString(seconds), Long.toString(peakBytes)));
  }

  /** Measures the time since its creation, and samples resident memory on a background thread. */
  static final class Meter implements AutoCloseable {
    private final long start = System.nanoTime();
    private final AtomicLong peak = new AtomicLong();
    private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
    private final Future<?> sampling =
        timer.scheduleAtFixedRate(
            () -> peak.accumulateAndGet(residentBytes(), Math::max), 0, 200, TimeUnit.MILLISECONDS);

    BuildCost cost() {
      return new BuildCost((System.nanoTime() - start) / 1e9, peak.get());
    }

    private static long residentBytes() {
      try {
        return Files.readAllLines(STATUS).stream()
            .filter(line -> line.startsWith("RssAnon:"))
            .mapToLong(line -> 1024 * Long.parseLong(line.replaceAll("\\D", "")))
            .sum();
      } catch (IOException notLinux) {
        return 0;
      }
    }

    @Override
    public void close() {
      sampling.cancel(false);
      timer.close();
    }
  }
}
