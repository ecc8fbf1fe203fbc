package dev.jgem.io.internal.tables;

import dev.jgem.io.ItemKind;
import dev.jgem.io.internal.items.ColumnChoice;
import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.ItemReader;
import dev.jgem.io.internal.items.RawItem;
import dev.jgem.io.internal.items.ReadLog;
import dev.jgem.io.internal.items.ReadSettings;
import dev.jgem.io.internal.items.UsualNames;
import dev.jgem.io.internal.json.JsonValues;
import dev.jgem.io.internal.records.RecordItems;
import dev.jgem.io.internal.records.RecordSource;
import dev.jgem.io.internal.records.RecordVectors;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads the rows of a CSV or TSV file as records. */
public final class TableRecords implements RecordSource {
  private static final Pattern ROW_NUMBERS = Pattern.compile("(?i)Unnamed: 0|index|no\\.?|#");
  private static final Pattern KEY =
      Pattern.compile("(?i)key|uuid|uid|.*[-_ ]id|(?-i:.*[a-z]I[dD])");

  private final ReadLog log;
  private final Path file;
  private final ItemKind kind;
  private final TableSurvey survey;
  private final List<String> names;
  private final Map<String, CellType> types = new HashMap<>();
  private final @Nullable String vectors;
  private final TableRows rows;
  private int rowsToSkip;
  private boolean textIsThird;

  private TableRecords(
      Path file, ItemKind kind, TableSurvey survey, List<String> names, ReadSettings settings)
      throws IOException {
    this.file = file;
    this.kind = kind;
    this.survey = survey;
    this.names = names;
    log = settings.log();
    if (Objects.requireNonNullElseGet(
        settings.typedCells(), () -> !keepsCellsAsText(survey, settings))) {
      IntStream.range(0, Math.min(names.size(), survey.types.size()))
          .forEach(column -> types.put(names.get(column), survey.types.get(column)));
    }
    List<String> first = survey.sample.isEmpty() ? List.of() : survey.sample.getFirst();
    vectors =
        IntStream.range(0, Math.min(names.size(), first.size()))
            .filter(column -> first.get(column).startsWith("[["))
            .mapToObj(names::get)
            .filter(name -> RecordVectors.isVectors(name, settings))
            .findFirst()
            .orElse(null);
    if (vectors != null) {
      settings.log().tookNamed(ReadLog.Part.VECTORS, vectors);
    }
    rowsToSkip = survey.header.exists() ? survey.header.titleRows() + 1 : 0;
    rows = new TableRows(file, survey.dialect, settings);
  }

  /** Returns whether text that is not named as a table is one, judging by its start. */
  public static boolean isTable(String start) {
    return start.lines().findFirst().orElse("").strip().contains("\t")
        || TableDialect.startsWithHeader(start);
  }

  /** Opens a table, after one pass through all of it. {@code start} is its first text. */
  public static ItemReader open(Path file, String start, ItemKind kind, ReadSettings settings)
      throws IOException {
    TableDialect dialect =
        TableDialect.detect(start, !InputFiles.isNamed(file, ".*\\.(csv|psv)(\\.gz)?"));
    TableSurvey survey = TableSurvey.of(file, dialect, settings);
    ReadLog log = settings.log();
    log.leftOut("rows above the header", survey.header.titleRows());
    log.leftOut("repeats of the header", survey.repeatedHeaders);
    List<String> names = survey.header.names();
    ColumnChoice choice = settings.columns();
    if (!survey.header.exists()) {
      HeaderlessColumns columns = new HeaderlessColumns(survey);
      names = columns.names();
      choice = columns.choose(choice);
      if (dialect.separator() != '\t' && settings.header() == null) {
        log.warn(
            file + ": found no header, so its first row is a record; if it is not, give --header");
      }
    } else if (!TableHeader.hasUsualNames(survey.header.cells())
        && choice.names().isEmpty()
        && settings.header() == null) {
      log.warn(
          file
              + ": took the row "
              + UsualNames.listed(survey.header.cells())
              + " for the header; if it is a record, give --no-header");
    }
    if (survey.header.exists() && survey.irregular > 0) {
      log.warn(
          file
              + ": "
              + survey.irregular
              + " of its "
              + survey.records
              + " rows have more or fewer cells than the header");
    }
    TableRecords records = new TableRecords(file, kind, survey, names, settings);
    records.textIsThird =
        !survey.header.exists()
            && names.size() == 3
            && names.get(1).equals(choice.title())
            && settings.columns().title() == null;
    return RecordItems.open(file, records, kind, choice, settings);
  }

  /**
   * Release 1.0.0 read such a file's cells as text, and filters written for it must go on matching.
   */
  private static boolean keepsCellsAsText(TableSurvey survey, ReadSettings settings) {
    List<String> header = survey.header.cells();
    return survey.dialect.separator() == '\t'
        && survey.header.titleRows() == 0
        && header.stream().anyMatch(cell -> UsualNames.IDS.has(cell) || cell.equals(settings.ids()))
        && header.stream()
            .anyMatch(cell -> UsualNames.BODY.contains(cell.toLowerCase(Locale.ROOT)));
  }

  @Override
  public List<String> columns() {
    return names;
  }

  @Override
  public long size() {
    return survey.records;
  }

  /**
   * Returns a column with a name for the other kind's ids, or else a first column of unique keys.
   */
  @Override
  public @Nullable String otherIdColumn(List<Map<String, Object>> sample) {
    Optional<String> usual = names.stream().filter(UsualNames.IDS::has).findFirst();
    if (usual.isPresent() || names.isEmpty()) {
      return usual.orElse(null);
    }
    boolean hasRowNumbers = ROW_NUMBERS.matcher(names.getFirst()).matches();
    String first = names.get(hasRowNumbers && names.size() > 1 ? 1 : 0);
    if (KEY.matcher(first).matches() && isUnique(first, sample)) {
      return first;
    }
    if (!hasRowNumbers || !isUnique(names.getFirst(), sample)) {
      return null;
    }
    if (survey.types.getFirst() == CellType.INTEGER) {
      log.idsAreRowNumbers = true;
    }
    return names.getFirst();
  }

  private static boolean isUnique(String column, List<Map<String, Object>> sample) {
    return sample.stream()
            .map(fields -> fields.get(column))
            .filter(Objects::nonNull)
            .distinct()
            .count()
        == sample.size();
  }

  @Override
  public @Nullable Object typed(String column, Object value) {
    return value instanceof String cell
        ? types.getOrDefault(column, CellType.TEXT).convert(cell)
        : value;
  }

  @Override
  public @Nullable RawItem next() throws IOException {
    TableRows.Row row = rows.next();
    for (; row != null && (rowsToSkip > 0 || survey.repeatsHeader(row)); row = rows.next()) {
      rowsToSkip = Math.max(0, rowsToSkip - 1);
    }
    if (row == null) {
      return null;
    }
    String origin = file + ": line " + row.line();
    List<String> cells = row.filled();
    Map<String, Object> values = new LinkedHashMap<>();
    for (int column = 0; column < Math.min(names.size(), cells.size()); column++) {
      if (!cells.get(column).isEmpty()) {
        values.put(names.get(column), cells.get(column));
      }
    }
    if (textIsThird && cells.size() == 2) {
      // Without a header, a row of an id and a text may stand among rows that have a title too.
      values.remove(names.get(1));
      values.put(names.get(2), cells.get(1));
    }
    RawItem item =
        vectors == null
            ? new RawItem(origin, null, null, values, null)
            : JsonValues.parseMatrix(Objects.toString(values.remove(vectors), ""), origin, kind)
                .named(null, values);
    if (cells.size() > names.size()) {
      return item.withProblem(
          "has %s cells, but the table has %s columns; a cell that holds the separator must be in double quotes"
              .formatted(cells.size(), names.size()));
    }
    boolean lacksSeparator = !survey.header.exists() && cells.size() == 1 && names.size() > 1;
    return lacksSeparator
        ? item.withProblem(
            "has no "
                + (survey.dialect.separator() == '\t' ? "tab" : "separator")
                + " and text after its id")
        : item;
  }

  @Override
  public void close() throws IOException {
    rows.close();
  }
}
