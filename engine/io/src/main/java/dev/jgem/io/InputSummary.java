package dev.jgem.io;

import java.util.List;

/** What was taken from an {@link Input}, and what was left out. Immutable. */
public final class InputSummary {
  private final List<String> lines;
  private final boolean madeUpIds;
  private final List<String> files;

  InputSummary(List<String> lines, boolean madeUpIds, List<String> files) {
    this.lines = List.copyOf(lines);
    this.madeUpIds = madeUpIds;
    this.files = files;
  }

  /**
   * Returns two or three lines for people: where the ids, the text and the vectors came from, which
   * fields there are, and what was left out. The wording may change.
   */
  public List<String> lines() {
    return lines;
  }

  /** Returns whether some item's id is only its position, or the number of its row in a table. */
  public boolean madeUpIds() {
    return madeUpIds;
  }

  /**
   * Returns the files that were read whole as passages, each as the path that its passages have in
   * their ids and in the field {@value Text#PATH}. A file without words has no passages.
   */
  public List<String> files() {
    return files;
  }

  /** Returns the {@link #lines} as one text. */
  @Override
  public String toString() {
    return String.join("\n", lines);
  }
}
