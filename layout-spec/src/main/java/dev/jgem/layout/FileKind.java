package dev.jgem.layout;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The kinds of file that make up an index. */
public enum FileKind {
  MANIFEST(1),
  LOG(2),
  DOCUMENTS(3),
  IDS(4),
  METADATA(5),
  LOOKUP(6),
  DELETIONS(7),
  PROPERTIES(8),
  VECTORS(9),
  CODEBOOK(10),
  CODES(11),
  RESIDUALS(12),
  POSTINGS(13),
  CLUSTERS(14),
  MEMBERSHIPS(15),
  GRAPH(16),
  REVISIONS(17),
  OUTLIERS(18),
  ORIGINALS(19),
  DRIFT(20),
  PAIRS(21),
  UPDATES(22);

  /** The name of the current manifest, which has no generation number. */
  public static final String MANIFEST_NAME = "manifest.jgem";

  /** The empty file that a writer locks. */
  public static final String LOCK_NAME = "write.lock";

  /** Matches the result of {@link #fileName}; group 1 is the generation. */
  public static final Pattern GENERATION_NAME =
      Pattern.compile(
          Arrays.stream(values())
              .map(FileKind::stem)
              .collect(Collectors.joining("|", "(?:", ")-([0-9]{1,18})\\.jgem")));

  private final int code;

  FileKind(int code) {
    this.code = code;
  }

  /** Returns the kinds that exist in a format version, in order. */
  public static Set<FileKind> inVersion(int version) {
    return version == 1 ? EnumSet.range(MANIFEST, REVISIONS) : EnumSet.allOf(FileKind.class);
  }

  /** Returns the number that identifies this kind in a file's header. */
  public int code() {
    return code;
  }

  /**
   * Returns the name of this kind of file in a generation. A manifest has such a name only until it
   * is published by renaming it to {@link #MANIFEST_NAME}.
   */
  public String fileName(long generation) {
    return stem() + "-" + generation + ".jgem";
  }

  private String stem() {
    return name().toLowerCase(Locale.ROOT);
  }
}
