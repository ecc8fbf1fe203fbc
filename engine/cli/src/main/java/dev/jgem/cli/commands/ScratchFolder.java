package dev.jgem.cli.commands;

import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A temporary folder that is removed on close, and also if the user interrupts the program. */
final class ScratchFolder implements Closeable {
  private static final int ATTEMPTS = 5;

  final Path path;
  private final Thread onExit;

  ScratchFolder(String prefix) throws IOException {
    path = Files.createTempDirectory(prefix);
    onExit = new Thread(this::remove);
    Runtime.getRuntime().addShutdownHook(onExit);
  }

  @Override
  public void close() throws IOException {
    if (!remove()) {
      throw new IOException("cannot remove " + path);
    }
    Runtime.getRuntime().removeShutdownHook(onExit);
  }

  /**
   * Removes the folder in several attempts, because after Ctrl-C other threads may still be adding
   * files. Returns whether the folder is gone.
   */
  private boolean remove() {
    for (int attempt = 0; attempt < ATTEMPTS && Files.exists(path); attempt++) {
      delete(path.toFile());
    }
    return Files.notExists(path);
  }

  private static void delete(File file) {
    // A link is removed itself, and the folder that it points to is left alone.
    File[] children = Files.isSymbolicLink(file.toPath()) ? null : file.listFiles();
    if (children != null) {
      for (File child : children) {
        delete(child);
      }
    }
    file.delete();
  }
}
