package dev.jgem;

import dev.jgem.internal.store.Disk;

/** Gives tests access to package-private settings of the API. */
public final class Seams {
  private Seams() {}

  public static WriteOptions.Builder writingTo(Disk disk) {
    WriteOptions.Builder options = WriteOptions.builder();
    options.disk = disk;
    return options;
  }
}
