package dev.jgem.text;

/**
 * The part of a text that one vector stands for.
 *
 * @param text the token's text or, for a marker such as {@code [CLS]}, the marker's name
 * @param start the char offset of the token in the text
 * @param end the char offset just past the token, which equals {@code start} for a marker
 */
public record TextToken(String text, int start, int end) {
  /** Returns whether this is a marker, which the model adds and which is not part of the text. */
  public boolean isMarker() {
    return start == end;
  }
}
