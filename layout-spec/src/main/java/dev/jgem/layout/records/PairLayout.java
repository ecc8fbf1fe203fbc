package dev.jgem.layout.records;

/**
 * The layout of the pairs file, which keeps a build's training pairs for later retraining. A record
 * is two uint16 lengths, the id of the pair's document in UTF-8, and the query's tokens as {@link
 * ScaledByteLayout scaled bytes}.
 */
public final class PairLayout {
  /** The offset in a record of the id's length in bytes. */
  public static final int ID_LENGTH_AT = 0;

  /** The offset in a record of the query's number of tokens. */
  public static final int TOKENS_AT = 2;

  public static final int ID_AT = 4;

  private PairLayout() {}
}
