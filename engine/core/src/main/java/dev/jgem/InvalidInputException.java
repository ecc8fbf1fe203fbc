package dev.jgem;

/**
 * Thrown when a document, query, filter, option or path is invalid. The message names the item and
 * says what is wrong with it.
 */
public final class InvalidInputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  /** Creates an exception with a message that names the item and says what is wrong with it. */
  public InvalidInputException(String message) {
    super(message);
  }

  /** Creates an exception with such a message, and with the failure that revealed the problem. */
  public InvalidInputException(String message, Throwable cause) {
    super(message, cause);
  }
}
