package dev.jgem.layout;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The files of an index. */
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
  ORIGINALS(19);

  /** The name of the one file that has no generation. */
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

  /** The kinds that a format version has, in order. */
  public static Set<FileKind> inVersion(int version) {
    return EnumSet.range(MANIFEST, version == 1 ? REVISIONS : ORIGINALS);
  }

  /** The number that stands for this kind on disk. */
  public int code() {
    return code;
  }

  /** The file's name. A manifest has such a name until it is published. */
  public String fileName(long generation) {
    return stem() + "-" + generation + ".jgem";
  }

  private String stem() {
    return name().toLowerCase(Locale.ROOT);
  }
}
