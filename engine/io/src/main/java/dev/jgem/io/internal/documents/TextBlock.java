package dev.jgem.io.internal.documents;

import dev.jgem.io.internal.text.TextLines;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A line, a paragraph or a heading of a document.
 *
 * @param text the words, which may be none
 * @param startsParagraph whether a paragraph break comes before the block
 * @param place the number of the line or page on which the block starts, or 0 if there is none
 */
record TextBlock(String text, boolean isHeading, boolean startsParagraph, long place) {
  /** Reads a document's blocks in order. */
  @FunctionalInterface
  interface Source extends Closeable {
    /** Returns the next block, or null after the last. */
    @Nullable TextBlock next() throws IOException;

    @Override
    default void close() throws IOException {}

    static Source of(List<TextBlock> blocks) {
      return new ArrayDeque<>(blocks)::poll;
    }
  }

  /** Returns a paragraph or a heading, with each run of white space as one space. */
  static TextBlock paragraph(String text, boolean isHeading, long place) {
    return new TextBlock(
        TextLines.trim(text.replaceAll("[\\s\\h\\p{Cntrl}]+", " ")), isHeading, true, place);
  }
}
