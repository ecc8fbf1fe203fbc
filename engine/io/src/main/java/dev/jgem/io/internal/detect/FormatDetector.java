package dev.jgem.io.internal.detect;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.jgem.io.ItemKind;
import dev.jgem.io.VectorSource;
import dev.jgem.io.internal.arrays.ArrayLayouts;
import dev.jgem.io.internal.arrays.ArraySet;
import dev.jgem.io.internal.arrays.NpyHeader;
import dev.jgem.io.internal.arrays.NpzFile;
import dev.jgem.io.internal.arrays.SafetensorsFile;
import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.ItemReader;
import dev.jgem.io.internal.items.JoinedItemReader;
import dev.jgem.io.internal.items.ReadSettings;
import dev.jgem.io.internal.items.UsualNames;
import dev.jgem.io.internal.json.JsonItems;
import dev.jgem.io.internal.parquet.ParquetItems;
import dev.jgem.io.internal.text.LineItems;
import dev.jgem.io.internal.text.PassageItems;
import dev.jgem.io.internal.text.TextLines;
import dev.jgem.io.internal.text.TsvItems;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Detects the format of an input and opens the matching reader. A file is recognised by its first
 * bytes and its extension, and a folder by the names of its files.
 */
public final class FormatDetector {
  private static final int HEAD_BYTES = 16;
  private static final Pattern PICKLE = Pattern.compile("(?s)\u0080[\u0002-\u0005].*");

  /**
   * A safetensors file starts with a little-endian header length below 2^48, followed by JSON. The
   * lookahead excludes JSON text with a UTF-32 byte-order mark.
   */
  private static final Pattern SAFETENSORS =
      Pattern.compile("(?s)(?!\u00FF\u00FE\0\0).{6}\0\0\\{.*");

  /** The file types that a folder without npy files may consist of, in order of preference. */
  private static final List<String> PARTS =
      List.of(".*\\.parquet", ".*\\.safetensors", ".*\\.npz", ".*\\.(jsonl|ndjson)(\\.gz)?");

  private static final String DOCUMENTS = "(corpus|documents|docs|collection)";
  private static final String QUERIES = "(queries|query)";
  private static final String DATA = "jsonl?|ndjson|tsv|csv|parquet|npz|safetensors|pt|pth|pkl";

  private FormatDetector() {}

  public static ItemReader open(Path input, ItemKind kind, ReadSettings options)
      throws IOException {
    if (Files.isDirectory(input)) {
      return folder(input, kind, options);
    }
    if (!Files.isRegularFile(input)) {
      throw InputFiles.invalid(
          input,
          Files.exists(input)
              ? "is a pipe or a device; save it to a file"
              : "no such file or folder");
    }
    return file(input, kind, options);
  }

  private static ItemReader file(Path file, ItemKind kind, ReadSettings options)
      throws IOException {
    String head;
    try (InputStream in = Files.newInputStream(file)) {
      head = new String(in.readNBytes(HEAD_BYTES), ISO_8859_1);
    }
    if (head.startsWith(NpyHeader.MAGIC)) {
      return ArrayLayouts.open(ArraySet.ofFile(file), kind, options);
    }
    if (head.startsWith("PK\3\4") || head.startsWith("PK\5\6")) {
      return ArrayLayouts.open(NpzFile.open(file), kind, options);
    }
    if (head.startsWith("PAR1")) {
      return ParquetItems.open(file, kind, options);
    }
    if (SAFETENSORS.matcher(head).matches()) {
      return ArrayLayouts.open(SafetensorsFile.open(file), kind, options);
    }
    if (PICKLE.matcher(head).matches()) {
      throw InputFiles.pickled(file.toString());
    }
    if (InputFiles.isNamed(
        file, ".*\\.(npy|npz|safetensors|parquet|pt|pth|pkl|h5|hdf5|arrow|bin)(\\.gz)?")) {
      throw InputFiles.invalid(
          file,
          "does not start as npy, npz, safetensors or Parquet does; it is damaged, compressed or in another format");
    }
    return text(file, kind, options);
  }

  private static ItemReader text(Path file, ItemKind kind, ReadSettings options)
      throws IOException {
    if (InputFiles.isNamed(file, ".*\\.csv(\\.gz)?")) {
      throw InputFiles.invalid(
          file, "is CSV; save it with tabs between its columns, or as JSON Lines");
    }
    String start;
    try (TextLines lines = new TextLines(file)) {
      start = lines.consumeOpening();
    }
    boolean prose = InputFiles.isNamed(file, PassageItems.MARKDOWN);
    if (!prose
        && (start.matches("(?s)(\\{\\s*([\"}].*)?|\\[\\s*([\\[{\\]].*)?)")
            || InputFiles.isNamed(file, ".*\\.(jsonl?|ndjson)(\\.gz)?"))) {
      return new JsonItems(file, kind, options);
    }
    if (InputFiles.isNamed(file, ".*\\.tsv(\\.gz)?")
        || (!prose && start.lines().findFirst().orElse("").strip().contains("\t"))) {
      return new TsvItems(file, options);
    }
    return kind == ItemKind.QUERY
        ? new LineItems(file)
        : new PassageItems(file, String.valueOf(file.getFileName()));
  }

  private static ItemReader folder(Path folder, ItemKind kind, ReadSettings options)
      throws IOException {
    List<Path> files = InputFiles.list(folder);
    if (!named(files, ".*\\.npy").isEmpty()) {
      warnOfProse(folder, files, kind, options);
      return ArrayLayouts.open(ArraySet.ofFolder(folder), kind, options);
    }
    List<Path> namedForKind =
        named(
            files,
            kind == ItemKind.QUERY
                ? QUERIES + "\\.(" + DATA + "|txt)(\\.gz)?"
                : DOCUMENTS + "\\.(" + DATA + ")(\\.gz)?");
    if (namedForKind.size() > 1) {
      throw InputFiles.invalid(
          folder,
          "could mean any of "
              + namedForKind.stream().map(Path::getFileName).toList()
              + "; give one of them as the input");
    }
    List<Path> parts = namedForKind;
    for (int i = 0; parts.isEmpty() && i < PARTS.size(); i++) {
      parts =
          named(
              files,
              "(?!metadata\\.jsonl$|"
                  + (kind == ItemKind.QUERY ? DOCUMENTS : QUERIES)
                  + "\\.)"
                  + PARTS.get(i));
    }
    if (!parts.isEmpty()) {
      warnOfProse(folder, files, kind, options);
      List<ItemReader.Source> sources = new ArrayList<>();
      parts.forEach(part -> sources.add(() -> file(part, kind, options)));
      return sources.size() == 1
          ? sources.getFirst().open()
          : new JoinedItemReader(sources, 0, VectorSource.UNKNOWN_SIZE);
    }
    List<Path> pickles = named(files, ".*\\.(pt|pth|pkl)");
    if (!pickles.isEmpty()) {
      throw InputFiles.pickled(pickles.getFirst().toString());
    }
    return PassageItems.ofFolder(folder, kind);
  }

  /**
   * Warns about the text files that are ignored because the folder also has data files. A README or
   * a licence is normal beside a data set. Other text files suggest that the user meant to index
   * the text, and that the data file is there by accident.
   */
  private static void warnOfProse(
      Path folder, List<Path> files, ItemKind kind, ReadSettings options) {
    List<Path> prose =
        named(
            files,
            "(?!readme|licen[cs]e|source|notice|.*ids?\\.txt$|queries\\.)" + PassageItems.PROSE);
    if (kind == ItemKind.DOCUMENT && !prose.isEmpty()) {
      options
          .onWarning()
          .accept(
              folder
                  + ": read its data files, and left out "
                  + UsualNames.listed(
                      prose.stream().map(file -> String.valueOf(file.getFileName())).toList()));
    }
  }

  private static List<Path> named(List<Path> files, String pattern) {
    return files.stream()
        .filter(file -> InputFiles.isNamed(file, pattern) && Files.isRegularFile(file))
        .toList();
  }
}
