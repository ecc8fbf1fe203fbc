package dev.jgem.io.internal.records;

import dev.jgem.io.ItemKind;
import dev.jgem.io.Text;
import dev.jgem.io.internal.items.ColumnChoice;
import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.ItemReader;
import dev.jgem.io.internal.items.RawItem;
import dev.jgem.io.internal.items.ReadLog;
import dev.jgem.io.internal.items.ReadSettings;
import dev.jgem.io.internal.items.UsualNames;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Makes items of a file's records. It takes the id out of each record, flattens the other values,
 * and gives the text and the title their standard names.
 */
public final class RecordItems implements ItemReader {
  private static final int SAMPLE_RECORDS = 100;

  /** A longer text is not kept twice, since that could pass the limit of a document's metadata. */
  private static final int MAX_KEPT_CHARS = 100_000;

  private final RecordSource source;
  private final ItemKind kind;
  private final ReadSettings settings;
  private final ReadLog log;
  private final Deque<RawItem> ahead = new ArrayDeque<>();
  private final ColumnRoles roles;

  /** The outermost names of the last record, and the id among them. Most records repeat them. */
  private Set<String> lastNames = Set.of();

  private @Nullable String lastIdName;

  private RecordItems(
      Path file, RecordSource source, ItemKind kind, ColumnChoice choice, ReadSettings settings)
      throws IOException {
    this.source = source;
    this.kind = kind;
    this.settings = settings;
    log = settings.log();
    boolean hasVectors = readAhead();
    List<RawItem> good = ahead.stream().filter(item -> item.problem() == null).toList();
    List<Map<String, Object>> sample =
        good.stream().map(item -> FieldFlattener.flatten(item.fields(), (_, _) -> {})).toList();
    roles = new ColumnRoles(file.toString(), kind, choice, source, sample);
    for (int i = 0; i < good.size(); i++) {
      sample.get(i).remove(idName(good.get(i)));
      convertTypes(sample.get(i), roles.text(sample.get(i)));
    }
    boolean isLoneObject =
        source.columns().isEmpty() && good.size() == 1 && idName(good.getFirst()) == null;
    if (!hasVectors && isLoneObject && roles.text(sample.getFirst()).isEmpty()) {
      refuseWrapper(file, good.getFirst());
    }
    // A lone object without an id or a title is more likely to map ids to texts than to be a
    // record.
    if (!hasVectors && (!isLoneObject || roles.hasTextColumn())) {
      roles.settleText(sample, log);
    }
    if (!roles.isIdSettled()
        && source.columns().size() > (hasVectors ? 0 : 1)
        && !sample.isEmpty()) {
      log.warn(
          "%s: no column is named id, so the ids are 0, 1, 2...; choose among %s with --id NAME"
              .formatted(file, roles.listed()));
    }
  }

  private static void refuseWrapper(Path file, RawItem object) {
    object
        .fields()
        .forEach(
            (name, value) -> {
              if (value instanceof List<?> list
                  && list.size() > 1
                  && list.getFirst() instanceof Map) {
                throw InputFiles.invalid(
                    file,
                    "is one object, which seems to have its records in \""
                        + name
                        + "\"; save that list alone");
              }
            });
  }

  /** Opens a reader that owns {@code source}, and closes it if opening fails. */
  public static ItemReader open(
      Path file, RecordSource source, ItemKind kind, ColumnChoice choice, ReadSettings settings)
      throws IOException {
    try {
      return new RecordItems(file, source, kind, choice, settings);
    } catch (IOException | RuntimeException e) {
      try (source) {
        throw e;
      }
    }
  }

  /** Reads the sample, and returns whether it has vectors. Those are large, and end the sample. */
  private boolean readAhead() throws IOException {
    while (ahead.size() < SAMPLE_RECORDS) {
      RawItem item = read();
      if (item == null) {
        break;
      }
      ahead.add(item);
      if (item.vectors() != null) {
        return true;
      }
    }
    return false;
  }

  private @Nullable RawItem read() throws IOException {
    RawItem item = source.next();
    return item == null
        ? null
        : settings.bytes().decode(RecordVectors.complete(item, settings), false);
  }

  @Override
  public long size() {
    return source.size();
  }

  @Override
  public @Nullable RawItem next() throws IOException {
    RawItem record = ahead.isEmpty() ? read() : ahead.poll();
    if (record == null) {
      return null;
    }
    String idName = idName(record);
    Map<String, Object> values = new LinkedHashMap<>(record.fields());
    Object id = values.remove(idName);
    Map<String, Object> fields =
        FieldFlattener.flatten(
            values,
            (name, reason) -> {
              if (kind == ItemKind.DOCUMENT && record.problem() == null) {
                log.leftOutField(record.origin(), name, reason);
              }
            });
    RawItem item = withId(record, idName, id == null ? fields.remove(idName) : id, fields);
    return item.problem() == null ? withText(item, fields) : item;
  }

  private @Nullable String idName(RawItem record) {
    if (!record.fields().keySet().equals(lastNames) || lastNames.isEmpty()) {
      lastNames = record.fields().keySet();
      lastIdName =
          roles.id(
              lastNames.stream()
                  .filter(name -> !(record.fields().get(name) instanceof List))
                  .toList());
    }
    return lastIdName;
  }

  private RawItem withId(
      RawItem record, @Nullable String name, @Nullable Object value, Map<String, Object> fields) {
    String id =
        switch (value) {
          case String text -> text;
          case Long number -> number.toString();
          case RawValues.Binary binary -> binary.asId();
          // pandas turns a column of integers into floats if one is missing.
          case Number number
              when number.doubleValue() == Math.rint(number.doubleValue())
                  && Math.abs(number.doubleValue()) < 0x1p53 ->
              Long.toString(number.longValue());
          // MongoDB exports an id as {"$oid": "..."}.
          case Map<?, ?> object when object.get("$oid") instanceof String text -> text;
          case null, default -> null;
        };
    RawItem item = record.named(id, fields);
    if (id != null && name != null) {
      log.tookNamed(ReadLog.Part.IDS, name);
    } else if (name != null && (value != null || settings.ids() != null)) {
      return item.withProblem("has no string or whole number as \"" + name + "\"");
    }
    return item;
  }

  private RawItem withText(RawItem item, Map<String, Object> fields) {
    boolean isText = item.vectors() == null;
    List<String> textNames = isText || roles.isTextChosen() ? roles.text(fields) : List.of();
    String titleName =
        isText || settings.columns().title() != null ? roles.title(fields.keySet()) : null;
    boolean keepsNames = isText && keepsOwnNames(fields);
    boolean keepsTitle = keepsNames && !Text.TITLE.equals(titleName);
    String title = words(keepsTitle ? fields.get(titleName) : fields.remove(titleName));
    String text =
        textNames.stream()
            .map(name -> words(fields.get(name)))
            .filter(part -> !part.isEmpty())
            .collect(Collectors.joining("\n\n"));
    if (textNames.size() == 1
        && !(keepsNames
            && text.length() < MAX_KEPT_CHARS
            && !UsualNames.BODY.contains(textNames.getFirst()))) {
      fields.remove(textNames.getFirst());
    }
    convertTypes(fields, List.of());
    if (titleName != null && !title.isEmpty()) {
      log.tookNamed(ReadLog.Part.TITLE, titleName);
      putKeepingOriginal(fields, Text.TITLE, title);
    } else if (isText) {
      putKeepingOriginal(fields, Text.TITLE, null);
    }
    if (!text.isEmpty()) {
      log.tookNamed(ReadLog.Part.TEXT, String.join("\" and \"", textNames));
      putKeepingOriginal(fields, Text.BODY, text);
    } else if (isText && roles.isTextChosen()) {
      putKeepingOriginal(fields, Text.BODY, null);
    }
    if (isText && settings.vectors() != null) {
      return item.withProblem("has no list of token vectors as \"" + settings.vectors() + "\"");
    }
    if (isText && text.isBlank() && title.isBlank()) {
      return item.withProblem(
          roles.hasTextColumn()
              ? "has no text"
              : "has neither \"vectors\", as a list of lists of numbers, nor \"text\"; the file has "
                  + roles.listed());
    }
    return item;
  }

  /**
   * Returns whether release 1.0.0 read such a record. It stored a field such as "abstract" or
   * "Title" under that name, and programs may still look for the field there.
   */
  private boolean keepsOwnNames(Map<String, Object> fields) {
    return source.columns().isEmpty()
        && settings.columns().text().isEmpty()
        && settings.columns().title() == null
        && (fields.containsKey(Text.TITLE)
            || UsualNames.BODY.stream().anyMatch(fields::containsKey));
  }

  private void convertTypes(Map<String, Object> fields, List<String> except) {
    for (Iterator<Map.Entry<String, Object>> all = fields.entrySet().iterator(); all.hasNext(); ) {
      Map.Entry<String, Object> field = all.next();
      Object typed =
          except.contains(field.getKey())
              ? field.getValue()
              : source.typed(field.getKey(), field.getValue());
      if (typed == null) {
        all.remove();
      } else {
        field.setValue(typed);
      }
    }
  }

  /** Sets or removes a standard field. A value that was there moves to another name. */
  private static void putKeepingOriginal(
      Map<String, Object> fields, String name, @Nullable String value) {
    Object original = value == null ? fields.remove(name) : fields.put(name, value);
    if (original != null
        && !words(original).isBlank()
        && !String.valueOf(value).contains(words(original))) {
      fields.putIfAbsent("original_" + name, original);
    }
  }

  /** Returns a value as words. A list, such as one of sentences, is joined with spaces. */
  private static String words(@Nullable Object value) {
    return value instanceof List<?> list
        ? list.stream().map(String::valueOf).collect(Collectors.joining(" "))
        : Objects.toString(value, "");
  }

  @Override
  public void close() throws IOException {
    source.close();
  }
}
