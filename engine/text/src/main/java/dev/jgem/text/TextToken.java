package dev.jgem.text;

/**
 * The part of a text that one vector stands for.
 *
 * @param text that part or, for a marker such as {@code [CLS]}, the marker's name
 * @param start where it starts in the text, in chars
 * @param end where it ends; the same as its start for a marker
 */
public record TextToken(String text, int start, int end) {
  /** Returns whether the model added it, so that it is not in the text. */
  public boolean isMarker() {
    return start == end;
  }
}
