package dev.jgem.tests.live;

import dev.jgem.internal.store.Disk;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;

/**
 * A {@link Disk} for one folder that can fail any operation, or produce the files that a power loss
 * would leave. The real files play the part of the operating system's page cache, and this class
 * tracks in memory what has been synced. Operations synchronize on this object, so any thread may
 * call them.
 */
final class SimulatedDisk implements Disk {
  /** Decides before each disk operation whether the operation fails. */
  @FunctionalInterface
  interface FailureRule {
    boolean fails(String step) throws IOException;
  }

  volatile FailureRule failureRule = step -> false;

  /**
   * Far below the real limit, so that a commit that exceeds it is quick to repeat for each step.
   */
  int maxRecordBytes = 1 << 20;

  /**
   * For each file name, the files that the name has referred to since the folder was last synced.
   * An empty entry means that the name did not exist. Only the first entry is durable.
   */
  private final Map<String, List<Optional<SimulatedFile>>> names = new TreeMap<>();

  /** Creates a disk on which the folder's current contents count as synced. */
  SimulatedDisk(Path folder) throws IOException {
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder)) {
      for (Path file : files) {
        names.put(
            name(file),
            new ArrayList<>(List.of(Optional.of(new SimulatedFile(Files.readAllBytes(file))))));
      }
    }
  }

  /**
   * Writes to {@code target} the files that a power loss would leave. Each unsynced change to a
   * name or a sector survives independently, with the probability {@code survival}.
   */
  synchronized Path afterPowerLoss(Path target, double survival, Random random) throws IOException {
    Files.createDirectories(target);
    for (Map.Entry<String, List<Optional<SimulatedFile>>> name : names.entrySet()) {
      Optional<SimulatedFile> file = name.getValue().getFirst();
      for (Optional<SimulatedFile> later : name.getValue()) {
        file = random.nextDouble() < survival ? later : file;
      }
      if (file.isPresent()) {
        file.get()
            .writeRemains(target.resolve(name.getKey()), () -> random.nextDouble() < survival);
      }
    }
    return target;
  }

  @Override
  public void ensureInPlace() {}

  @Override
  public int maxRecordBytes() {
    return maxRecordBytes;
  }

  @Override
  public synchronized File open(Path path) throws IOException {
    if (history(path).getLast().isEmpty()) {
      step("create " + name(path));
      history(path).add(Optional.of(new SimulatedFile(new byte[0])));
    }
    return new Handle(name(path), Disk.SYSTEM.open(path), history(path).getLast().orElseThrow());
  }

  @Override
  public synchronized void rename(Path from, Path to) throws IOException {
    step("rename " + name(from));
    Disk.SYSTEM.rename(from, to);
    history(to).add(history(from).getLast());
    history(from).add(Optional.empty());
  }

  @Override
  public synchronized void delete(Path path) throws IOException {
    step("delete " + name(path));
    Disk.SYSTEM.delete(path);
    history(path).add(Optional.empty());
  }

  @Override
  public synchronized void syncFolder(Path folder) throws IOException {
    step("sync the folder");
    names.replaceAll((name, history) -> new ArrayList<>(List.of(history.getLast())));
  }

  private List<Optional<SimulatedFile>> history(Path path) {
    return names.computeIfAbsent(name(path), name -> new ArrayList<>(List.of(Optional.empty())));
  }

  private void step(String step) throws IOException {
    if (failureRule.fails(step)) {
      throw failure(step);
    }
  }

  private static IOException failure(String step) {
    return new IOException("simulated: cannot " + step);
  }

  private static String name(Path path) {
    return path.getFileName().toString();
  }

  private final class Handle implements File {
    private final String name;
    private final File real;
    private final SimulatedFile simulated;

    Handle(String name, File real, SimulatedFile simulated) {
      this.name = name;
      this.real = real;
      this.simulated = simulated;
    }

    /**
     * A failing write stores the whole sectors of the first half of its bytes, as on a full disk.
     */
    @Override
    public void write(long position, byte[] bytes, int from, int length) throws IOException {
      synchronized (SimulatedDisk.this) {
        boolean fails = failureRule.fails("write " + name);
        int written =
            fails ? (int) Math.max(0, ((position + length / 2) & -512) - position) : length;
        real.write(position, bytes, from, written);
        simulated.write(position, bytes, from, written);
        if (fails) {
          throw failure("write " + name);
        }
      }
    }

    @Override
    public void setLength(long length) throws IOException {
      synchronized (SimulatedDisk.this) {
        step("resize " + name);
        real.setLength(length);
        simulated.setLength(length);
      }
    }

    @Override
    public void sync() throws IOException {
      synchronized (SimulatedDisk.this) {
        if (failureRule.fails("sync " + name)) {
          simulated.forgetCached();
          throw failure("sync " + name);
        }
        simulated.sync();
      }
    }

    @Override
    public void close() throws IOException {
      real.close();
    }
  }
}
