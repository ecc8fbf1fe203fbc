package dev.jgem.io.internal.text;

import dev.jgem.io.Text;
import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.ItemReader;
import dev.jgem.io.internal.items.RawItem;
import dev.jgem.io.internal.items.ReadSettings;
import dev.jgem.io.internal.items.UsualNames;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads texts from a tab-separated file. Without a header, the columns are an id, an optional
 * title, and the text. With a header, the columns may come in any order, and extra columns become
 * metadata.
 */
public final class TsvItems implements ItemReader {
  private static final String ID = "_id";

  private final Path file;
  private final ReadSettings options;
  private final TextLines lines;
  private List<String> header = List.of();
  private boolean first = true;

  public TsvItems(Path file, ReadSettings options) throws IOException {
    this.file = file;
    this.options = options;
    lines = new TextLines(file);
  }

  @Override
  public @Nullable RawItem next() throws IOException {
    List<String> cells = nextCells();
    if (first && cells != null) {
      header = asHeader(cells);
      cells = header.isEmpty() ? cells : nextCells();
    }
    first = false;
    if (cells == null) {
      return null;
    }
    String origin = file + ": line " + lines.line();
    List<String> names =
        !header.isEmpty()
            ? header
            : cells.size() > 2 ? List.of(ID, Text.TITLE, Text.BODY) : List.of(ID, Text.BODY);
    Map<String, Object> fields = new LinkedHashMap<>();
    for (int i = 0; i < Math.min(names.size(), cells.size()); i++) {
      if (!cells.get(i).isEmpty()) {
        fields.put(names.get(i), cells.get(i));
      }
    }
    String id = (String) fields.remove(ID);
    String problem =
        cells.size() > names.size()
            ? "has " + cells.size() + " columns; name them in a header, with id and text among them"
            : id == null && names.contains(ID)
                ? "has no id"
                : header.isEmpty() && cells.size() == 1 ? "has no tab and text after its id" : null;
    return new RawItem(origin, id, null, fields, problem);
  }

  /**
   * Returns the column names with the id column renamed to {@link #ID}, or an empty list if the
   * cells are not a header.
   */
  private List<String> asHeader(List<String> cells) {
    boolean hasText =
        cells.stream()
            .map(cell -> cell.toLowerCase(Locale.ROOT))
            .anyMatch(UsualNames.BODY::contains);
    String id =
        options.ids() != null
            ? options.ids()
            : cells.stream()
                .filter(UsualNames.IDS::isGeneral)
                .findFirst()
                .or(() -> cells.stream().filter(UsualNames.IDS::has).findFirst())
                .orElse(null);
    List<String> names = new ArrayList<>();
    for (String cell : cells) {
      String lower = cell.toLowerCase(Locale.ROOT);
      names.add(
          cell.equals(id) && !names.contains(ID)
              ? ID
              : UsualNames.BODY.contains(lower) || lower.equals(Text.TITLE) ? lower : cell);
    }
    boolean isHeader = hasText || (cells.size() > 1 && UsualNames.IDS.isGeneral(cells.getFirst()));
    if (isHeader && !hasText && !List.of(ID, Text.TITLE).equals(names)) {
      throw InputFiles.invalid(
          file, "has no column \"text\" in its header, but " + UsualNames.listed(cells));
    }
    if (isHeader && !names.contains(ID) && names.size() > 1) {
      throw UsualNames.IDS.unclear(cells, file.toString());
    }
    return isHeader ? names : List.of();
  }

  /**
   * Returns the cells of the next row, or null at the end. Removes what spreadsheets add: empty
   * rows, empty trailing columns, and the quotes around a cell that contains a quote.
   */
  private @Nullable List<String> nextCells() throws IOException {
    String line = lines.nextUntrimmed();
    if (line == null) {
      return null;
    }
    List<String> cells = new ArrayList<>();
    for (String raw : line.split("\t", -1)) {
      String cell = TextLines.trim(raw);
      boolean quoted =
          FieldSeparator.isQuoted(cell)
              && !cell.substring(1, cell.length() - 1).replace("\"\"", "").contains("\"");
      cells.add(quoted ? cell.substring(1, cell.length() - 1).replace("\"\"", "\"") : cell);
    }
    while (cells.size() > 1 && cells.getLast().isEmpty()) {
      cells.removeLast();
    }
    return cells;
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
