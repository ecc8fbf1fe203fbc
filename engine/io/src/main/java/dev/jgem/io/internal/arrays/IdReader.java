package dev.jgem.io.internal.arrays;

import static java.nio.charset.StandardCharsets.UTF_32BE;
import static java.nio.charset.StandardCharsets.UTF_32LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.ReadSettings;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.stream.LongStream;

/** Reads the ids of a known number of items, in item order. */
@FunctionalInterface
interface IdReader extends Closeable {
  /** The default ids: 0, 1, 2 and so on. */
  Source NUMBERS =
      items -> {
        Iterator<Long> numbers = LongStream.range(0, items).iterator();
        return () -> numbers.next().toString();
      };

  @FunctionalInterface
  interface Source {
    /** Opens a reader, and throws if the number of ids differs from {@code items}. */
    IdReader open(long items) throws IOException;

    /** Returns the id at {@code index}, for an error message. Reads all the ids before it. */
    default String at(long index, long items) throws IOException {
      try (IdReader ids = open(items)) {
        for (long i = 0; i < index; i++) {
          ids.next();
        }
        return ids.next();
      }
    }
  }

  String next() throws IOException;

  @Override
  default void close() throws IOException {}

  static Source of(List<String> names) {
    return items -> names.iterator()::next;
  }

  /** Returns the ids of an npy file, a JSON list, or a text file with one id on each line. */
  static Source ofFile(Path file, ReadSettings settings) throws IOException {
    if (InputFiles.isNamed(file, ".*\\.npy")) {
      return of(StoredArray.ofNpy(file));
    }
    return items ->
        InputFiles.isNamed(file, ".*\\.json(\\.gz)?")
            ? JsonIds.open(file, items, settings)
            : new LineIds(file, items, settings);
  }

  static Source of(StoredArray array) {
    ArrayType type = array.type();
    boolean strings = type.isStrings();
    return items -> {
      if (type.rank() != 1 || !(strings || type.isInteger() || items == 0)) {
        throw array.unfit("a string or an integer for each item");
      }
      array.checkSize();
      checkCount(array.origin(), type.shape().getFirst(), items, "");
      return strings ? strings(array) : integers(array);
    };
  }

  static void checkCount(String origin, long count, long items, String advice) {
    if (count != items) {
      throw InputFiles.invalid(
          origin, "has " + count + " ids, but there are " + items + " items" + advice);
    }
  }

  private static IdReader integers(StoredArray array) throws IOException {
    IntegerArrayReader integers = new IntegerArrayReader(array);
    return new IdReader() {
      @Override
      public String next() throws IOException {
        return integers.nextText();
      }

      @Override
      public void close() throws IOException {
        integers.close();
      }
    };
  }

  private static IdReader strings(StoredArray array) throws IOException {
    ArrayType type = array.type();
    Charset charset =
        type.kind() == ArrayType.Kind.BYTES
            ? UTF_8
            : type.order() == ByteOrder.BIG_ENDIAN ? UTF_32BE : UTF_32LE;
    StoredArray.Values values = array.opener().open();
    ByteBuffer bytes = ByteBuffer.allocate(type.valueBytes());
    return new IdReader() {
      private long index;

      @Override
      public String next() throws IOException {
        values.read(index++ * type.valueBytes(), bytes.clear());
        try {
          String padded = charset.newDecoder().decode(bytes.flip()).toString();
          int end = padded.length();
          while (end > 0 && padded.charAt(end - 1) == 0) {
            end--;
          }
          return padded.substring(0, end);
        } catch (CharacterCodingException e) {
          throw InputFiles.invalid(
              array.origin(), "id " + (index - 1) + " is not valid " + charset);
        }
      }

      @Override
      public void close() throws IOException {
        values.close();
      }
    };
  }
}
