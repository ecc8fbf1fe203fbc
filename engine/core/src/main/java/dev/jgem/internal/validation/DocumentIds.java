package dev.jgem.internal.validation;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.jgem.Document;
import dev.jgem.InvalidInputException;

/** Validates document ids and converts them to the UTF-8 bytes that an index stores. */
public final class DocumentIds {
  private DocumentIds() {}

  /** Validates the id of a new document, and returns its UTF-8 bytes. */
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

  /**
   * Returns the bytes under which to look up an id, which need not be valid. UTF-8 would turn an
   * unpaired surrogate into a question mark and so match another id. Such an id gets an empty key,
   * which no document has.
   */
  public static byte[] lookupKey(String id) {
    return isWellFormed(id) ? id.getBytes(UTF_8) : new byte[0];
  }

  static boolean isWellFormed(String text) {
    return text.codePoints().noneMatch(c -> Character.getType(c) == Character.SURROGATE);
  }
}
