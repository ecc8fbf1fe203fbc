package dev.jgem;

import dev.jgem.internal.store.Disk;

/** Reaches what the API keeps to its own package. */
public final class Seams {
  private Seams() {}

  public static WriteOptions.Builder writingTo(Disk disk) {
    WriteOptions.Builder options = WriteOptions.builder();
    options.disk = disk;
    return options;
  }
}
