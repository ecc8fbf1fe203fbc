package dev.jgem.spark.internal;

import dev.jgem.Document;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.NoSuchElementException;

/**
 * Reads a file of documents, each stored as a length and its {@link PackedDocument} bytes. The
 * reader closes itself when it reaches the end marker.
 */
final class PackedFile implements Iterator<byte[]>, Closeable {
  private static final int END = -1;
  private static final int BUFFER_BYTES = 1 << 16;

  private final DataInputStream in;
  private int nextLength;

  PackedFile(InputStream file) throws IOException {
    in = new DataInputStream(new BufferedInputStream(file, BUFFER_BYTES));
    advance();
  }

  private void advance() throws IOException {
    nextLength = in.readInt();
    if (nextLength == END) {
      in.close();
    }
  }

  @Override
  public boolean hasNext() {
    return nextLength != END;
  }

  @Override
  public byte[] next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    try {
      byte[] document = new byte[nextLength];
      in.readFully(document);
      advance();
      return document;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() throws IOException {
    in.close();
  }

  /**
   * Writes a packed file. Without {@link #finish} the file has no end marker, so a reader fails
   * instead of taking it for complete.
   */
  static final class Writer implements Closeable {
    private final DataOutputStream out;

    Writer(OutputStream file) {
      out = new DataOutputStream(new BufferedOutputStream(file, BUFFER_BYTES));
    }

    void add(Document document) throws IOException {
      byte[] bytes = PackedDocument.pack(document);
      out.writeInt(bytes.length);
      out.write(bytes);
    }

    void finish() throws IOException {
      out.writeInt(END);
      out.close();
    }

    @Override
    public void close() throws IOException {
      out.close();
    }
  }
}
