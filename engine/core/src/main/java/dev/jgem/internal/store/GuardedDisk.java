package dev.jgem.internal.store;

import java.io.IOException;
import java.nio.file.Path;

/**
 * A {@link Disk} that fails once the writer's lock file has been removed or replaced.
 *
 * <p>If someone replaces the index's folder, the writer's open files are unlinked and its paths
 * lead to another index. The lock is therefore checked before each open, rename, delete and sync of
 * the folder, so that the other index is not harmed, and after each sync of a file, so that a write
 * to an unlinked file is not reported as durable.
 */
public record GuardedDisk(Disk disk, WriteLock lock) implements Disk {
  @Override
  public int maxRecordBytes() {
    return disk.maxRecordBytes();
  }

  @Override
  public void ensureInPlace() throws IOException {
    lock.ensureValid();
  }

  @Override
  public Disk.File open(Path path) throws IOException {
    lock.ensureValid();
    Disk.File file = disk.open(path);
    return new Disk.File() {
      @Override
      public void write(long position, byte[] bytes, int from, int length) throws IOException {
        file.write(position, bytes, from, length);
      }

      @Override
      public void setLength(long length) throws IOException {
        file.setLength(length);
      }

      @Override
      public void sync() throws IOException {
        try {
          file.sync();
        } finally {
          lock.ensureValid();
        }
      }

      @Override
      public void close() throws IOException {
        file.close();
      }
    };
  }

  @Override
  public void rename(Path from, Path to) throws IOException {
    lock.ensureValid();
    disk.rename(from, to);
  }

  @Override
  public void delete(Path file) throws IOException {
    lock.ensureValid();
    disk.delete(file);
  }

  @Override
  public void syncFolder(Path folder) throws IOException {
    lock.ensureValid();
    disk.syncFolder(folder);
  }
}
