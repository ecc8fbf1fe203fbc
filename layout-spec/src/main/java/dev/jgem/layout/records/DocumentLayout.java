package dev.jgem.layout.records;

import static dev.jgem.layout.records.ScalarLayouts.I64;

import java.lang.foreign.MemoryLayout;
import java.lang.foreign.StructLayout;

/**
 * The layout of the documents file. A document's record gives its start in the per-token files, the
 * ids file and the metadata file. A document ends where the next record starts, so there is one
 * more record than there are documents.
 */
public final class DocumentLayout {
  private static final StructLayout LAYOUT =
      MemoryLayout.structLayout(
          I64.withName("firstToken"),
          I64.withName("firstIdByte"),
          I64.withName("firstMetadataByte"));

  public static final long BYTES = LAYOUT.byteSize();
  public static final long FIRST_TOKEN_AT = ScalarLayouts.offset(LAYOUT, "firstToken");
  public static final long FIRST_ID_BYTE_AT = ScalarLayouts.offset(LAYOUT, "firstIdByte");

  public static final long FIRST_METADATA_BYTE_AT =
      ScalarLayouts.offset(LAYOUT, "firstMetadataByte");

  /** The most tokens in a document. */
  public static final int MAX_TOKENS = 65_535;

  /** The most documents in an index. */
  public static final int MAX_DOCUMENTS = 2_000_000_000;

  private DocumentLayout() {}
}
