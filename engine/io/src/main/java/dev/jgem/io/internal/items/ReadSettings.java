package dev.jgem.io.internal.items;

import dev.jgem.io.ReadOptions;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The values of {@link ReadOptions} that the format readers need. A null value leaves the choice to
 * the reader.
 *
 * @param vectors the name of the array, column or field that holds the vectors
 * @param lengths the name of the array or file that holds each item's number of rows
 * @param ids the name of the array, column, field or file that holds the ids
 * @param rows what the rows of a lone matrix are
 * @param onWarning receives a message about each part of the input that is left out
 */
public record ReadSettings(
    @Nullable String vectors,
    @Nullable String lengths,
    @Nullable String ids,
    ReadOptions.@Nullable Rows rows,
    Consumer<String> onWarning) {}
