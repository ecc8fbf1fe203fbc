package dev.jgem.io;

import dev.jgem.InvalidInputException;
import dev.jgem.io.internal.items.ByteCoding;
import dev.jgem.io.internal.items.ColumnChoice;
import dev.jgem.io.internal.items.ReadLog;
import dev.jgem.io.internal.items.ReadSettings;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Options for reading an {@link Input}. They resolve what is ambiguous in a file, and say how to
 * handle bad items. Immutable.
 */
public final class ReadOptions {
  /** How to interpret the rows of a two-dimensional array that comes without lengths. */
  public enum Rows {
    /** The rows are the tokens of a single item. */
    TOKENS,
    /** Each row is an item with one token. */
    ITEMS
  }

  final ReadSettings settings;
  private final Consumer<InvalidInputException> onInvalid;
  private final boolean skipsInvalid;

  private ReadOptions(Builder builder) {
    settings =
        new ReadSettings(
            builder.vectors,
            builder.lengths,
            builder.mask,
            new ColumnChoice(builder.ids, builder.text, builder.title),
            builder.rows,
            new ByteCoding(builder.packedBits, builder.byteOffset),
            builder.encoding,
            builder.header,
            builder.typedCells,
            builder.root,
            new ReadLog(builder.onWarning));
    onInvalid = builder.onInvalid;
    skipsInvalid = builder.skipsInvalid;
  }

  /**
   * Returns the default options, which find arrays and fields by their usual names, log warnings,
   * and throw at the first bad item.
   */
  public static ReadOptions defaults() {
    return builder().build();
  }

  /** Returns a builder that starts from the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Reports a bad item to the handler that was given to {@link Builder#skipInvalid}.
   *
   * @throws InvalidInputException the given exception, if these options do not skip bad items
   */
  public void reject(InvalidInputException refusal) {
    onInvalid.accept(refusal);
  }

  /** Returns the settings, for logs. A setting that is left to the reader shows as "auto". */
  @Override
  public String toString() {
    return "ReadOptions[vectors=%s, lengths=%s, ids=%s, rows=%s, skipInvalid=%s]"
        .formatted(
            Objects.toString(settings.vectors(), "auto"),
            Objects.toString(settings.lengths(), "auto"),
            Objects.toString(settings.ids(), "auto"),
            Objects.toString(settings.rows(), "auto"),
            skipsInvalid);
  }

  /** Builds {@link ReadOptions}. Not thread-safe. */
  public static final class Builder {
    private @Nullable String vectors;
    private @Nullable String lengths;
    private @Nullable String ids;
    private @Nullable String mask;
    private List<String> text = List.of();
    private @Nullable String title;
    private boolean packedBits;
    private @Nullable Integer byteOffset;
    private @Nullable Charset encoding;
    private @Nullable Boolean header;
    private @Nullable Boolean typedCells;
    private @Nullable Path root;
    private @Nullable Rows rows;
    private boolean skipsInvalid;
    private Consumer<String> onWarning =
        warning -> System.getLogger("dev.jgem").log(System.Logger.Level.WARNING, warning);
    private Consumer<InvalidInputException> onInvalid =
        refusal -> {
          throw refusal;
        };

    private Builder() {}

    /** Names the array, column or field that holds the vectors. */
    public Builder vectors(String name) {
      vectors = name;
      return this;
    }

    /** Names the array, or the npy file, that holds each item's number of rows. */
    public Builder lengths(String nameOrFile) {
      lengths = nameOrFile;
      return this;
    }

    /**
     * Names the array, column or field that holds the ids. If the input consists of arrays, this
     * may also name a file of ids. The name {@code none} numbers the items from 0.
     */
    public Builder ids(String nameOrFile) {
      ids = nameOrFile;
      return this;
    }

    /**
     * Names the columns or fields whose values, one after another, are the text. A table without a
     * header has the columns {@code 1}, {@code 2} and so on.
     */
    public Builder text(String... names) {
      text = List.of(names);
      return this;
    }

    /** Names the column or field that holds the title, or {@code none}. */
    public Builder title(String name) {
      title = name;
      return this;
    }

    /**
     * Names the array or npy file that tells a padded array's tokens from padding, or {@code none}.
     */
    public Builder mask(String nameOrFile) {
      mask = nameOrFile;
      return this;
    }

    /**
     * Sets whether each byte of a vector holds the signs of eight dimensions, as {@code
     * numpy.packbits} writes them. A set bit becomes 1, and a clear bit -1.
     */
    public Builder packedBits(boolean packed) {
      packedBits = packed;
      return this;
    }

    /** Sets the number to subtract from each byte of a vector, such as 128 for centred uint8. */
    public Builder byteOffset(int offset) {
      byteOffset = offset;
      return this;
    }

    /** Sets the encoding of text files that have no byte-order mark. By default it is detected. */
    public Builder encoding(Charset charset) {
      encoding = charset;
      return this;
    }

    /** Sets whether a table has a header. By default that is judged from its first rows. */
    public Builder header(boolean present) {
      header = present;
      return this;
    }

    /**
     * Sets whether a table's columns of numbers or booleans become fields of those kinds, or stay
     * text. By default they stay text only in a tab-separated file whose first row gives usual
     * names for both the id and the text.
     */
    public Builder typedCells(boolean typed) {
      typedCells = typed;
      return this;
    }

    /**
     * Sets the folder to which the paths in passages' ids are relative. The default is the input if
     * that is a folder, and otherwise the folder that holds it.
     */
    public Builder root(Path folder) {
      root = folder;
      return this;
    }

    /**
     * Sets how to interpret the rows of a single matrix without lengths. For queries the default is
     * {@link Rows#TOKENS}. Documents have no default.
     */
    public Builder rows(Rows rows) {
      this.rows = rows;
      return this;
    }

    /** Sets the handler for warnings about what was left out or guessed. The default logs them. */
    public Builder onWarning(Consumer<String> onWarning) {
      this.onWarning = onWarning;
      return this;
    }

    /**
     * Skips bad items, and passes the exception for each one to {@code onInvalid} instead of
     * throwing it. Reading still throws if a file is malformed as a whole.
     */
    public Builder skipInvalid(Consumer<InvalidInputException> onInvalid) {
      this.onInvalid = onInvalid;
      skipsInvalid = true;
      return this;
    }

    /** Returns the options. */
    public ReadOptions build() {
      return new ReadOptions(this);
    }
  }
}
