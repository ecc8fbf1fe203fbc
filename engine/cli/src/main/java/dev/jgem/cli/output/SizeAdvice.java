package dev.jgem.cli.output;

import dev.jgem.IndexInfo;
import dev.jgem.Storage;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Tells the user of an index that is many times its input how to make a smaller one. */
public final class SizeAdvice {
  private static final int MANY_TIMES = 10;
  private static final long MIN_BYTES = 1_000_000;

  private SizeAdvice() {}

  /**
   * Returns the advice, or no lines if the index is not that large or no option would shrink it.
   */
  public static List<String> lines(IndexInfo index, int pool, Path input) {
    long inputBytes = index.diskBytes() < MIN_BYTES ? 0 : sizeOf(input);
    List<String> lines = new ArrayList<>();
    if (index.storage() == Storage.F16 || index.storage() == Storage.F32) {
      lines.add(
          "  --storage i8       about 60% of f16's size; each value is rounded to a byte, so scores shift slightly");
    }
    if (index.storage() != Storage.COMPACT) {
      lines.add(
          "  --storage compact  about a seventh of f16's size in a large index; about one in ten of the best hits changes");
    }
    if (pool == 1) {
      lines.add(
          "  --pool 2           half the size with any storage; similar tokens are merged, which ranks a little worse");
    }
    if (inputBytes == 0 || index.diskBytes() / inputBytes < MANY_TIMES || lines.isEmpty()) {
      return List.of();
    }
    lines.addFirst(
        "the index is %s times its input, since it has a vector for each token; these options of build shrink it:"
            .formatted(index.diskBytes() / inputBytes));
    return lines;
  }

  /** Returns 0 if the size cannot be found, since the build has succeeded all the same. */
  private static long sizeOf(Path input) {
    try (Stream<Path> files = Files.walk(input.toRealPath())) {
      return files.filter(Files::isRegularFile).mapToLong(file -> file.toFile().length()).sum();
    } catch (IOException | UncheckedIOException e) {
      return 0;
    }
  }
}
