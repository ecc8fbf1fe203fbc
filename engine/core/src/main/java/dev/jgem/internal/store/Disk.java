package dev.jgem.internal.store;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;

/** Every change to an index's files passes through here, so that a test can fail or lose it. */
public interface Disk {
  Disk SYSTEM = new SystemDisk();

  /** A file that is open for writing. For one thread at a time. */
  interface File extends Closeable {
    void write(long position, byte[] bytes, int from, int length) throws IOException;

    /** Cuts the file, or extends it with a hole. */
    void setLength(long length) throws IOException;

    /** Makes its content and length durable, but not its name. */
    void sync() throws IOException;
  }

  /** The longest record that a writer puts in the log. A larger commit is a checkpoint. */
  int maxRecordBytes();

  /** Creates the file if it is missing. */
  File open(Path file) throws IOException;

  /** Renames a file or folder in one step, replacing a file of that name. */
  void rename(Path from, Path to) throws IOException;

  /** Does nothing if the file is missing. */
  void delete(Path file) throws IOException;

  /** Makes the names in a folder durable. */
  void syncFolder(Path folder) throws IOException;
}
