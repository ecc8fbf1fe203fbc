package dev.jgem.io.internal.detect;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.jgem.io.ItemKind;
import dev.jgem.io.internal.items.InputFiles;
import java.net.URLDecoder;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the files of a data set in a folder, and what their paths say about their records. */
final class DataSetFiles {
  private static final String DOCUMENTS = "(corpus|documents|docs|collection)";
  private static final String QUERIES = "(queries|query)";
  private static final String DATA =
      "jsonl?|ndjson|tsv|csv|parquet|arrow|feather|npz|safetensors|pt|pth|pkl";

  /** The file types that a data set may consist of, in order of preference. */
  private static final List<String> PARTS =
      List.of(
          ".*\\.parquet",
          ".*\\.safetensors",
          ".*\\.npz",
          ".*\\.(jsonl|ndjson)(\\.gz)?",
          "(?!cache-).*\\.(arrow|feather)");

  /** Further types, which also turn up by chance in folders of documents. */
  private static final List<String> LOOSE_PARTS =
      List.of(
          ".*\\.[ct]sv(\\.gz)?",
          "(train|test|validation|dev|data|part|corpus|docs|documents|queries)([-_.].*)?\\.json(\\.gz)?");

  private static final Pattern OF_DOCUMENTS = word(DOCUMENTS + "|passages");
  private static final Pattern OF_QUERIES = word(QUERIES + "|topics");
  private static final Pattern OF_JUDGMENTS = word("qrels");
  private static final Pattern SPLIT = word("train|test|validation|valid|val|dev");

  /** A folder of a table that Spark, Hive or DuckDB partitioned, such as {@code lang=en}. */
  private static final Pattern PARTITION = Pattern.compile("([^/=]+)=([^/]*)/");

  private DataSetFiles() {}

  /** Matches one of the words at the start of any part of a path. */
  private static Pattern word(String words) {
    return Pattern.compile("(?i)(?:^|/)(" + words + ")(?![a-z=])");
  }

  /** Returns the data files directly in the folder, which outrank everything else in it. */
  static List<FolderContents.Entry> atTop(FolderContents contents, ItemKind kind) {
    boolean isQuery = kind == ItemKind.QUERY;
    List<FolderContents.Entry> top = contents.matching(FolderContents.Entry::isAtTop);
    List<FolderContents.Entry> namedForKind =
        named(
            top,
            isQuery
                ? QUERIES + "\\.(" + DATA + "|txt)(\\.gz)?"
                : DOCUMENTS + "\\.(" + DATA + ")(\\.gz)?");
    if (namedForKind.size() > 1) {
      throw InputFiles.invalid(
          contents.folder,
          "could mean any of "
              + namedForKind.stream().map(FolderContents.Entry::relative).toList()
              + "; give one of them as the input");
    }
    if (!namedForKind.isEmpty()) {
      return namedForKind;
    }
    List<FolderContents.Entry> parts =
        ofFirstType(
            named(top, "(?!metadata\\.jsonl$|" + (isQuery ? DOCUMENTS : QUERIES) + "\\.).*"),
            PARTS);
    // A name such as "topics" means the other kind of item only beside names for this kind.
    boolean namesKinds =
        parts.stream()
            .anyMatch(
                part -> (isQuery ? OF_QUERIES : OF_DOCUMENTS).matcher(part.relative()).find());
    return namesKinds ? parts.stream().filter(part -> !isForOtherUse(part, kind)).toList() : parts;
  }

  /**
   * Returns the data files at any depth. If some are named for the kind of item, only those count.
   */
  static List<FolderContents.Entry> anywhere(FolderContents contents, ItemKind kind) {
    List<FolderContents.Entry> candidates =
        contents.matching(
            file ->
                !file.isBoilerplate()
                    && !isForOtherUse(file, kind)
                    && !file.isNamed("metadata\\.(jsonl|csv)"));
    List<String> types = Stream.concat(PARTS.stream(), LOOSE_PARTS.stream()).toList();
    Pattern own = kind == ItemKind.QUERY ? OF_QUERIES : OF_DOCUMENTS;
    List<FolderContents.Entry> namedForKind =
        ofFirstType(
            candidates.stream().filter(file -> own.matcher(file.relative()).find()).toList(),
            types);
    return namedForKind.isEmpty() ? ofFirstType(candidates, types) : namedForKind;
  }

  /** Returns whether a file's path says that it holds judgments, or the other kind of item. */
  static boolean isForOtherUse(FolderContents.Entry file, ItemKind kind) {
    return OF_JUDGMENTS.matcher(file.relative()).find()
        || (kind == ItemKind.QUERY ? OF_DOCUMENTS : OF_QUERIES).matcher(file.relative()).find();
  }

  private static List<FolderContents.Entry> ofFirstType(
      List<FolderContents.Entry> files, List<String> types) {
    return types.stream()
        .map(type -> named(files, type))
        .filter(found -> !found.isEmpty())
        .findFirst()
        .orElse(List.of());
  }

  private static List<FolderContents.Entry> named(
      List<FolderContents.Entry> files, String pattern) {
    return files.stream().filter(file -> file.isNamed(pattern)).toList();
  }

  static Optional<String> split(FolderContents.Entry file) {
    return SPLIT.matcher(file.relative()).results().map(found -> found.group(1)).findFirst();
  }

  /** Returns the columns that a partitioned table keeps in the names of its folders. */
  static Map<String, Object> partitions(FolderContents.Entry file) {
    Map<String, Object> fields = new LinkedHashMap<>();
    for (Matcher folder = PARTITION.matcher(file.relative()); folder.find(); ) {
      String value = unescape(folder.group(2));
      if (!value.matches("__HIVE_DEFAULT_PARTITION__|NULL")) {
        fields.put(
            unescape(folder.group(1)),
            value.matches("-?(0|[1-9]\\d{0,17})") ? Long.valueOf(value) : value);
      }
    }
    return fields;
  }

  private static String unescape(String part) {
    return URLDecoder.decode(
        part.replace("+", "%2B").replaceAll("%(?!\\p{XDigit}{2})", "%25"), UTF_8);
  }
}
