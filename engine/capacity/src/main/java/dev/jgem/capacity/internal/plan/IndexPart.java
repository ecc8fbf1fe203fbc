package dev.jgem.capacity.internal.plan;

import dev.jgem.Shards;
import dev.jgem.layout.FileKind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.stream.Stream;

/** The files of an index, grouped by how a search reads them. */
public enum IndexPart {
  VECTORS("full vectors", false),
  RESIDUALS("residuals", true),
  CODES("codes", true),
  POSTINGS("posting lists", true),
  CODEBOOK("codebook", true),
  GRAPH("graph", false),
  IDS("ids and offsets", true),
  METADATA("metadata", false),
  OTHER("log and manifest", false);

  public final String label;

  /**
   * Whether the part must stay in memory, because a default search reads it in hundreds of places.
   */
  public final boolean resident;

  IndexPart(String label, boolean resident) {
    this.label = label;
    this.resident = resident;
  }

  static IndexPart of(FileKind kind) {
    return switch (kind) {
      case VECTORS, ORIGINALS -> VECTORS;
      case RESIDUALS -> RESIDUALS;
      case CODES -> CODES;
      case POSTINGS, OUTLIERS, DRIFT -> POSTINGS;
      case CODEBOOK -> CODEBOOK;
      case GRAPH, REVISIONS, CLUSTERS, MEMBERSHIPS, PAIRS -> GRAPH;
      case DOCUMENTS, IDS, LOOKUP, DELETIONS -> IDS;
      case METADATA, UPDATES, PROPERTIES -> METADATA;
      case MANIFEST, LOG -> OTHER;
    };
  }

  /** Returns the bytes on disk of each part of an index, or of a folder of shards. */
  public static Map<IndexPart, Long> measure(Path index) throws IOException {
    Map<IndexPart, Long> bytes = new EnumMap<>(IndexPart.class);
    for (Path shard : Shards.list(index)) {
      try (Stream<Path> files = Files.list(shard)) {
        files.forEach(
            file ->
                bytes.merge(
                    ofFileName(String.valueOf(file.getFileName())),
                    file.toFile().length(),
                    Long::sum));
      }
    }
    return bytes;
  }

  private static IndexPart ofFileName(String file) {
    Matcher name = FileKind.GENERATION_NAME.matcher(file);
    return name.matches()
        ? of(FileKind.valueOf(file.substring(0, name.start(1) - 1).toUpperCase(Locale.ROOT)))
        : OTHER;
  }
}
