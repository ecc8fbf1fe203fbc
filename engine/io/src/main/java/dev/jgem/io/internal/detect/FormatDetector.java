package dev.jgem.io.internal.detect;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.jgem.io.ItemKind;
import dev.jgem.io.internal.arrays.ArrayLayouts;
import dev.jgem.io.internal.arrays.ArraySet;
import dev.jgem.io.internal.arrays.NpyHeader;
import dev.jgem.io.internal.arrays.NpzFile;
import dev.jgem.io.internal.arrays.SafetensorsFile;
import dev.jgem.io.internal.arrow.ArrowFile;
import dev.jgem.io.internal.columns.ColumnRecords;
import dev.jgem.io.internal.documents.DocumentFormat;
import dev.jgem.io.internal.documents.PassageItems;
import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.ItemReader;
import dev.jgem.io.internal.items.ReadSettings;
import dev.jgem.io.internal.json.JsonItems;
import dev.jgem.io.internal.parquet.ParquetFile;
import dev.jgem.io.internal.records.RecordItems;
import dev.jgem.io.internal.tables.TableRecords;
import dev.jgem.io.internal.text.LineItems;
import dev.jgem.io.internal.text.TextLines;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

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

  private static final String ARROW_STREAM = "\u00FF\u00FF\u00FF\u00FF";

  /** The start of the container in which Office 97 to 2003 stores its files. */
  private static final String OLD_OFFICE = "\u00D0\u00CF\u0011\u00E0";

  private static final Pattern JSON =
      Pattern.compile("(?s)(\\{\\s*([\"}].*)?|\\[\\s*([\\[{\\]].*)?)");
  private static final Pattern HTML =
      Pattern.compile(
          "(?is)(<\\?xml[^>]*+>\\s*+)?(<!--.{0,999}?-->\\s*+)?<(!doctype html|html|head|body)\\b");
  private static final Pattern XML =
      Pattern.compile("(?s)<\\?xml|<([A-Za-z][\\w:-]*+)[^<>]*+>\\s*+<");
  private static final String SPREADSHEET =
      "is a spreadsheet, which jgem does not read; save it as CSV";

  private FormatDetector() {}

  public static ItemReader open(Path input, ItemKind kind, ReadSettings settings)
      throws IOException {
    if (Files.isDirectory(input)) {
      return FolderInput.open(input, kind, settings);
    }
    if (!Files.isRegularFile(input)) {
      throw InputFiles.invalid(
          input,
          Files.exists(input)
              ? "is a pipe or a device; save it to a file"
              : "no such file or folder");
    }
    return file(input, kind, settings);
  }

  static ItemReader file(Path file, ItemKind kind, ReadSettings settings) throws IOException {
    String head = head(file, HEAD_BYTES);
    if (head.startsWith(NpyHeader.MAGIC)) {
      return ArrayLayouts.open(ArraySet.ofFile(file), kind, settings);
    }
    if (head.startsWith("PK\3\4") || head.startsWith("PK\5\6")) {
      return zip(file, kind, settings);
    }
    if (head.startsWith("PAR1")) {
      return ColumnRecords.open(file, "Parquet", ParquetFile::new, kind, settings);
    }
    if (head.startsWith(ArrowFile.MAGIC) || head.startsWith(ARROW_STREAM)) {
      return ColumnRecords.open(
          file,
          "Arrow",
          path -> new ArrowFile(path, head.startsWith(ArrowFile.MAGIC)),
          kind,
          settings);
    }
    if (head.startsWith("%PDF-") || DocumentFormat.byName(file) == DocumentFormat.PDF) {
      return passages(file, DocumentFormat.PDF, settings);
    }
    if (head.startsWith(OLD_OFFICE)) {
      if (InputFiles.isNamed(file, ".*\\.xlsx?")) {
        throw InputFiles.invalid(file, SPREADSHEET);
      }
      return passages(file, DocumentFormat.OLD_WORD, settings);
    }
    if (SAFETENSORS.matcher(head).matches()) {
      return ArrayLayouts.open(SafetensorsFile.open(file), kind, settings);
    }
    if (PICKLE.matcher(head).matches()) {
      throw InputFiles.pickled(file.toString());
    }
    if (InputFiles.isNamed(
        file,
        ".*\\.(npy|npz|safetensors|parquet|pt|pth|pkl|h5|hdf5|arrow|feather|docx|bin)(\\.gz)?")) {
      throw InputFiles.invalid(
          file,
          "does not start as npy, npz, safetensors, Parquet, Arrow or Word does; it is damaged, compressed or in another format");
    }
    return text(file, kind, settings);
  }

  /** Returns a file's first bytes, with one char for each. */
  static String head(Path file, int bytes) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return new String(in.readNBytes(bytes), ISO_8859_1);
    }
  }

  private static ItemReader zip(Path file, ItemKind kind, ReadSettings settings)
      throws IOException {
    List<String> members;
    try (ZipFile zip = new ZipFile(file.toFile())) {
      members = zip.stream().map(ZipEntry::getName).toList();
    } catch (IOException | IllegalArgumentException e) {
      throw InputFiles.invalid(file, "is truncated or damaged as a zip file: " + e.getMessage());
    }
    if (members.stream().anyMatch(name -> name.startsWith("word/"))) {
      return passages(file, DocumentFormat.WORD, settings);
    }
    if (members.isEmpty()
        || members.stream().anyMatch(name -> name.endsWith(".npy") || name.endsWith("data.pkl"))) {
      return ArrayLayouts.open(NpzFile.open(file), kind, settings);
    }
    boolean isSpreadsheet =
        members.contains("xl/workbook.xml") || InputFiles.isNamed(file, ".*\\.ods");
    throw InputFiles.invalid(
        file,
        isSpreadsheet
            ? SPREADSHEET
            : "is a zip archive, but neither npz nor Word; unpack it, or save it as PDF, HTML or text");
  }

  private static ItemReader text(Path file, ItemKind kind, ReadSettings settings)
      throws IOException {
    DocumentFormat named = DocumentFormat.byName(file);
    if (named == DocumentFormat.HTML) {
      return passages(file, named, settings);
    }
    String start;
    try (TextLines lines = new TextLines(file, settings)) {
      start = lines.consumeOpening();
    }
    if (named != DocumentFormat.MARKDOWN) {
      if (JSON.matcher(start).matches()
          || InputFiles.isNamed(file, ".*\\.(jsonl?|ndjson)(\\.gz)?")) {
        return RecordItems.open(
            file, new JsonItems(file, kind, settings), kind, settings.columns(), settings);
      }
      if (InputFiles.isNamed(file, ".*\\.(csv|tsv|tab|psv)(\\.gz)?")) {
        return TableRecords.open(file, start, kind, settings);
      }
      if (HTML.matcher(start).lookingAt()) {
        return passages(file, DocumentFormat.HTML, settings);
      }
      if (XML.matcher(start).lookingAt() || InputFiles.isNamed(file, ".*\\.(xml|sgml)(\\.gz)?")) {
        throw InputFiles.invalid(
            file,
            "is XML, which jgem does not read, since only its author knows which elements are the records; convert it to JSON Lines or CSV");
      }
      if (start.startsWith("{\\rtf")) {
        throw InputFiles.invalid(
            file, "is RTF, which jgem does not read; save it as Word, PDF or text");
      }
      if (TableRecords.isTable(start)) {
        return TableRecords.open(file, start, kind, settings);
      }
    }
    return kind == ItemKind.QUERY
        ? new LineItems(file, settings)
        : passages(file, named == DocumentFormat.MARKDOWN ? named : DocumentFormat.PLAIN, settings);
  }

  private static ItemReader passages(Path file, DocumentFormat format, ReadSettings settings)
      throws IOException {
    Path folder = Objects.requireNonNull(file.toAbsolutePath().getParent());
    return new PassageItems(
        file, DocumentFolder.pathPrefix(folder, settings) + file.getFileName(), format, settings);
  }
}
