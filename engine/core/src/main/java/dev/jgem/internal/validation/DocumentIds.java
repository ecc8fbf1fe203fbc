package dev.jgem.internal.validation;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.jgem.Document;
import dev.jgem.InvalidInputException;

/** Validates document ids and converts them to the UTF-8 bytes that an index stores. */
public final class DocumentIds {
  private DocumentIds() {}

  /** The UTF-8 of a valid id. */
  public static byte[] validate(String id) {
    if (id.isEmpty()) {
      throw new InvalidInputException("a document has an empty id");
    }
    if (id.length() > Document.MAX_ID_BYTES || id.getBytes(UTF_8).length > Document.MAX_ID_BYTES) {
      throw InputErrors.refusal(id, "its id is longer than " + Document.MAX_ID_BYTES + " bytes");
    }
    if (!isWellFormed(id)) {
      throw InputErrors.refusal(id, "its id has half of a surrogate pair, which UTF-8 cannot hold");
    }
    return id.getBytes(UTF_8);
  }

  /** The UTF-8 of any id, or for one that UTF-8 would change, bytes that no document has. */
  public static byte[] lookupKey(String id) {
    return isWellFormed(id) ? id.getBytes(UTF_8) : new byte[0];
  }

  static boolean isWellFormed(String text) {
    return text.codePoints().noneMatch(c -> Character.getType(c) == Character.SURROGATE);
  }
}
