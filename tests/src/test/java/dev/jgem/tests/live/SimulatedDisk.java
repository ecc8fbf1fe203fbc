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
 * One folder, whose real files stand for the system's cache. It keeps apart what was synced, and so
 * can fail any step, or show what a power loss would leave.
 */
final class SimulatedDisk implements Disk {
  /** Is asked before each step whether that fails. */
  @FunctionalInterface
  interface Fate {
    boolean fails(String step) throws IOException;
  }

  volatile Fate fate = step -> false;

  /** Far below the real limit, so that a commit past it is quick to repeat for each step. */
  int maxRecordBytes = 1 << 20;

  /** What each name has stood for since the folder was last synced. The first is durable. */
  private final Map<String, List<Optional<SimulatedFile>>> names = new TreeMap<>();

  /** What the folder holds now counts as synced. */
  SimulatedDisk(Path folder) throws IOException {
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder)) {
      for (Path file : files) {
        names.put(
            name(file),
            new ArrayList<>(List.of(Optional.of(new SimulatedFile(Files.readAllBytes(file))))));
      }
    }
  }

  /** Each name and each sector that was not synced survives with that chance, and on its own. */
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
    if (fate.fails(step)) {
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

    /** A write that fails, as on a full disk, leaves its whole sectors up to half way. */
    @Override
    public void write(long position, byte[] bytes, int from, int length) throws IOException {
      synchronized (SimulatedDisk.this) {
        boolean fails = fate.fails("write " + name);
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
        if (fate.fails("sync " + name)) {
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
