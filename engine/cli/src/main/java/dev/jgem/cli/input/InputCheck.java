package dev.jgem.cli.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.jgem.Document;
import dev.jgem.InvalidInputException;
import dev.jgem.TokenVectors;
import dev.jgem.cli.output.ProgressDisplay;
import dev.jgem.io.Input;
import dev.jgem.io.ItemKind;
import dev.jgem.io.ReadOptions;
import dev.jgem.io.Text;
import dev.jgem.io.VectorSource;
import dev.jgem.io.internal.JsonOutput;
import dev.jgem.io.internal.items.PaddingRows;
import dev.jgem.text.TextEncoder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.agrona.collections.LongHashSet;
import org.jspecify.annotations.Nullable;

/**
 * One pass through all of an input that encodes nothing. It refuses or reports the items that an
 * index would refuse, counts the documents, and keeps the first few to show.
 */
final class InputCheck {
  private static final int PREVIEWED_ITEMS = 3;
  private static final int PREVIEW_CHARS = 100;
  private static final int MAX_METADATA_BYTES = 1 << 20;

  /** The number of good documents, or of their passages if they are split. */
  long documents;

  long cut;
  long withUnknownWords;

  /** The first word that the model cannot read, with its document. */
  String firstUnknown = "";

  /** The ids of the items that were reported here, and that an index will refuse again. */
  final Set<String> refusedIds = new HashSet<>();

  final List<String> preview = new ArrayList<>();

  private final Path path;
  private final ReadOptions options;

  /** 64 bits of a hash of each id. The ids themselves would take ten times the memory. */
  private final LongHashSet ids = new LongHashSet();

  InputCheck(Path path, ReadOptions options) {
    this.path = path;
    this.options = options;
  }

  void checkTexts(Input input, TextEncoder encoder, boolean splits, ProgressDisplay progress)
      throws IOException {
    long read = 0;
    for (Text text = input.nextText(); text != null; text = input.nextText()) {
      List<Text> passages = encoder.split(text);
      for (Text item : splits ? passages : List.of(text)) {
        if (accepts(item.id(), item.fields(), null, item.content())) {
          cut += !splits && passages.size() > 1 ? 1 : 0;
          List<String> unknown = encoder.unknownWords(item.content());
          if (!unknown.isEmpty() && withUnknownWords++ == 0) {
            firstUnknown =
                "\""
                    + shortened(unknown.getFirst())
                    + "\" in "
                    + ItemKind.DOCUMENT.named(item.id());
          }
        }
      }
      progress.progress("checking documents", ++read, input.size());
    }
  }

  void checkVectors(VectorSource source, int dimensions, ProgressDisplay progress)
      throws IOException {
    long read = 0;
    for (Document item = source.next(); item != null; item = source.next()) {
      TokenVectors vectors = item.vectors();
      accepts(
          item.id(),
          item.metadata(),
          problemOf(vectors, dimensions),
          Arrays.stream(vectors.toArray())
                  .filter(row -> !PaddingRows.isPadding(row, 0, row.length))
                  .count()
              + " tokens of "
              + vectors.dimensions()
              + " dimensions");
      progress.progress("checking documents", ++read, source.size());
    }
  }

  private static @Nullable String problemOf(TokenVectors vectors, int dimensions) {
    if (vectors.tokens() > 0 && vectors.dimensions() != dimensions) {
      return "it has " + vectors.dimensions() + " dimensions, the index " + dimensions;
    }
    boolean isEmpty = true;
    for (float[] row : vectors.toArray()) {
      for (float value : row) {
        if (!Float.isFinite(value)) {
          return "it holds " + value;
        }
        isEmpty &= value == 0;
      }
    }
    return isEmpty ? "it is empty: it has no tokens but padding" : null;
  }

  private boolean accepts(
      String id, Map<String, Object> fields, @Nullable String knownProblem, String content)
      throws IOException {
    String problem = knownProblem != null ? knownProblem : problemOf(id, fields);
    if (problem != null) {
      options.reject(
          new InvalidInputException(
              path + ": " + ItemKind.DOCUMENT.named(shortened(id)) + ": " + problem));
      refusedIds.add(id);
      return false;
    }
    if (documents++ < PREVIEWED_ITEMS) {
      Map<String, Object> others = new LinkedHashMap<>(fields);
      others.keySet().removeAll(Set.of(Text.BODY, Text.TITLE));
      preview.add(
          "  "
              + shortened(id)
              + ": "
              + shortened(content)
              + (others.isEmpty() ? "" : "  " + shortened(JsonOutput.line(others))));
    }
    return true;
  }

  private @Nullable String problemOf(String id, Map<String, Object> fields) {
    byte[] utf8 = id.getBytes(UTF_8);
    if (utf8.length == 0 || utf8.length > Document.MAX_ID_BYTES) {
      return "its id must have from 1 to " + Document.MAX_ID_BYTES + " bytes";
    }
    long bytes = 0;
    for (Object value : fields.values()) {
      for (Object element : value instanceof List<?> list ? list : List.of(value)) {
        bytes += element.toString().getBytes(UTF_8).length;
      }
    }
    if (bytes > MAX_METADATA_BYTES) {
      return "its text and fields take "
          + bytes
          + " bytes; the limit is "
          + MAX_METADATA_BYTES
          + ", and --split cuts a text into passages";
    }
    try {
      Document _ = new Document(id, TokenVectors.of(new float[] {1}), fields);
    } catch (InvalidInputException e) {
      return String.valueOf(e.getMessage()).replaceFirst("(?s)^document \".*?\": ", "");
    }
    UUID hash = UUID.nameUUIDFromBytes(utf8);
    return ids.add(hash.getMostSignificantBits() ^ hash.getLeastSignificantBits())
        ? null
        : "duplicate id, which an earlier item has too; --id chooses other ids";
  }

  private static String shortened(String text) {
    String line = text.replaceAll("\\s+", " ");
    return line.codePointCount(0, line.length()) <= PREVIEW_CHARS
        ? line
        : line.substring(0, line.offsetByCodePoints(0, PREVIEW_CHARS)) + "...";
  }
}
