package dev.jgem.spark.internal;

import dev.jgem.TokenVectors;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.NoSuchElementException;

/** Iterates over the training tokens that the executors sampled, reading one file at a time. */
final class SampleFiles implements Iterator<TokenVectors>, Closeable {
  private final Iterator<HadoopPath> files;
  private PackedFile current;

  /** Opens the first file. {@code files} must not be empty. */
  SampleFiles(Iterator<HadoopPath> files) throws IOException {
    this.files = files;
    current = new PackedFile(files.next().open());
  }

  @Override
  public boolean hasNext() {
    try {
      while (!current.hasNext() && files.hasNext()) {
        current = new PackedFile(files.next().open());
      }
      return current.hasNext();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public TokenVectors next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    return PackedDocument.unpack(current.next()).vectors();
  }

  @Override
  public void close() throws IOException {
    current.close();
  }
}
