package dev.jgem.perf.measure;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.management.JMException;
import javax.management.ObjectName;

/**
 * The resources that this process holds after a garbage collection. A value that the JVM or the
 * operating system does not report is NaN.
 *
 * @param nativeBytes the memory of arenas and direct buffers, which is reported only with {@code
 *     -XX:NativeMemoryTracking=summary}
 * @param mappings the number of memory mappings of index files
 * @param handles the number of open file descriptors
 */
public record ProcessUse(
    double heapBytes, double nativeBytes, double mappings, double handles, int threads) {
  private static final Pattern ARENAS =
      Pattern.compile("Other \\(reserved=\\d+KB, committed=(\\d+)KB");
  private static final Path SELF = Path.of("/proc/self");

  public static ProcessUse now() {
    ManagementFactory.getMemoryMXBean().gc();
    double heap = (double) ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    int threads = ManagementFactory.getThreadMXBean().getThreadCount();
    try (Stream<String> maps = Files.lines(SELF.resolve("maps"));
        Stream<Path> handles = Files.list(SELF.resolve("fd"))) {
      return new ProcessUse(
          heap,
          arenaBytes(),
          (double) maps.filter(line -> line.contains(".jgem")).count(),
          (double) handles.count(),
          threads);
    } catch (IOException notLinux) {
      return new ProcessUse(heap, arenaBytes(), Double.NaN, Double.NaN, threads);
    }
  }

  private static double arenaBytes() {
    try {
      Object summary =
          ManagementFactory.getPlatformMBeanServer()
              .invoke(
                  new ObjectName("com.sun.management:type=DiagnosticCommand"),
                  "vmNativeMemory",
                  new Object[] {new String[] {"summary"}},
                  new String[] {String[].class.getName()});
      Matcher arenas = ARENAS.matcher(String.valueOf(summary));
      return arenas.find() ? 1024.0 * Double.parseDouble(arenas.group(1)) : Double.NaN;
    } catch (JMException notHotSpot) {
      return Double.NaN;
    }
  }
}
