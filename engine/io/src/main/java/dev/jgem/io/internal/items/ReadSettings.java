package dev.jgem.io.internal.items;

import dev.jgem.io.ReadOptions;
import java.nio.charset.Charset;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * The values of {@link ReadOptions} that the format readers need, and the log of the input that
 * they read. A null value or an empty list leaves the choice to the reader.
 *
 * @param vectors the name of the array, column or field that holds the vectors
 * @param lengths the name of the array or file that holds each item's number of rows
 * @param mask the name of the array or file that tells tokens from padding, or {@link #NONE}
 * @param columns the columns or fields of the ids, the text and the title
 * @param rows what the rows of a lone matrix are
 * @param bytes how to turn stored bytes into the values of vectors
 * @param encoding the encoding of text files
 * @param header whether a table has a header
 * @param typedCells whether a table's cells may become numbers and booleans
 * @param root the folder to which the paths in passages' ids are relative
 */
public record ReadSettings(
    @Nullable String vectors,
    @Nullable String lengths,
    @Nullable String mask,
    ColumnChoice columns,
    ReadOptions.@Nullable Rows rows,
    ByteCoding bytes,
    @Nullable Charset encoding,
    @Nullable Boolean header,
    @Nullable Boolean typedCells,
    @Nullable Path root,
    ReadLog log) {
  /** The name that says that an input has no mask, or no ids. */
  public static final String NONE = "none";

  /** Returns the name of the array, column, field or file that holds the ids, if one was given. */
  public @Nullable String ids() {
    return columns.id();
  }

  /** Returns the same settings with an empty log, for one more input. */
  public ReadSettings withNewLog() {
    return new ReadSettings(
        vectors,
        lengths,
        mask,
        columns,
        rows,
        bytes,
        encoding,
        header,
        typedCells,
        root,
        log.emptyCopy());
  }
}
