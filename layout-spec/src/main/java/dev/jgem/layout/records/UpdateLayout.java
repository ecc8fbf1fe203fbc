package dev.jgem.layout.records;

/**
 * The layout of a record of the updates file: the int32 number of a document, the int32 length of
 * its new fields, and those fields as {@link MetadataLayout} defines them. They replace all of the
 * document's earlier fields.
 */
public final class UpdateLayout {
  public static final long DOCUMENT_AT = 0;
  public static final long LENGTH_AT = 4;
  public static final int FIELDS_AT = 8;

  private UpdateLayout() {}
}
