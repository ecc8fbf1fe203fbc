package dev.jgem.io;

import dev.jgem.InvalidInputException;
import dev.jgem.io.internal.items.ReadSettings;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Settles what an input leaves unclear, and says what becomes of bad items. Immutable. */
public final class ReadOptions {
  /** What the rows of a two-dimensional array without lengths are. */
  public enum Rows {
    /** The tokens of one item. */
    TOKENS,
    /** Items of one token each. */
    ITEMS
  }

  final ReadSettings settings;
  private final Consumer<InvalidInputException> onInvalid;

  private ReadOptions(Builder builder) {
    settings =
        new ReadSettings(
            builder.vectors, builder.lengths, builder.ids, builder.rows, builder.onWarning);
    onInvalid = builder.onInvalid;
  }

  /** Returns the options that go by the usual names, log warnings, and throw at a bad item. */
  public static ReadOptions defaults() {
    return builder().build();
  }

  /** Returns a builder that starts from the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  /** Throws an item's refusal, unless these options go on past bad items. */
  public void reject(InvalidInputException refusal) {
    onInvalid.accept(refusal);
  }

  /** Collects options. */
  public static final class Builder {
    private @Nullable String vectors;
    private @Nullable String lengths;
    private @Nullable String ids;
    private @Nullable Rows rows;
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

    /** Names the array, column or field that holds the ids or, for arrays, a file of them. */
    public Builder ids(String nameOrFile) {
      ids = nameOrFile;
      return this;
    }

    /** Says what the rows of a lone matrix are. For queries the default is tokens. */
    public Builder rows(Rows rows) {
      this.rows = rows;
      return this;
    }

    /** Sets who hears of what was left out of an input. */
    public Builder onWarning(Consumer<String> onWarning) {
      this.onWarning = onWarning;
      return this;
    }

    /**
     * Goes on past bad items, and passes on their refusals. A file that is bad as a whole throws.
     */
    public Builder skipInvalid(Consumer<InvalidInputException> onInvalid) {
      this.onInvalid = onInvalid;
      return this;
    }

    /** Returns the options. */
    public ReadOptions build() {
      return new ReadOptions(this);
    }
  }
}
