package dev.jgem.internal.store;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;

/**
 * The operations that change an index's files. Writers make their changes through this interface,
 * so that a test can make any of them fail, or lose it in a simulated power loss.
 */
public interface Disk {
  Disk SYSTEM = new SystemDisk();

  /** A file that is open for writing. Only one thread may use it at a time. */
  interface File extends Closeable {
    void write(long position, byte[] bytes, int from, int length) throws IOException;

    /** Cuts the file, or extends it with a hole. */
    void setLength(long length) throws IOException;

    /**
     * Makes the file's content and length durable. The name of a new file is durable only after
     * {@link Disk#syncFolder}.
     */
    void sync() throws IOException;
  }

  /**
   * Returns the size of the longest record that a writer may put in the log. A larger commit is
   * stored as a checkpoint instead.
   */
  int maxRecordBytes();

  /** Throws if the open files are no longer where their paths lead. */
  void ensureInPlace() throws IOException;

  /** Opens a file for writing, and creates it if it is missing. */
  File open(Path file) throws IOException;

  /** Renames a file or folder atomically, replacing any file that has the new name. */
  void rename(Path from, Path to) throws IOException;

  /** Deletes a file if it exists. */
  void delete(Path file) throws IOException;

  /** Makes the creations, renames and deletions of files in a folder durable. */
  void syncFolder(Path folder) throws IOException;
}
