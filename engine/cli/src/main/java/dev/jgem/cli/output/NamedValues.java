package dev.jgem.cli.output;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.jgem.io.internal.JsonOutput;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * An ordered set of named values, which prints as text, JSON or HTML. Names that are printed as
 * JSON are part of the command line's interface, and must not change.
 */
public final class NamedValues {
  private final Map<String, Object> fields = new LinkedHashMap<>();

  /**
   * Adds a string, number, boolean, enum constant, nested {@code NamedValues}, or list of these.
   */
  public NamedValues with(String name, Object value) {
    fields.put(name, value instanceof Enum<?> choice ? EnumNames.name(choice) : value);
    return this;
  }

  NamedValues copy() {
    NamedValues copy = new NamedValues();
    copy.fields.putAll(fields);
    return copy;
  }

  /** Prints a line for each value, after its name. */
  public void printText(ConsoleStreams streams) throws IOException {
    int width = fields.keySet().stream().mapToInt(String::length).max().orElse(0) + 2;
    for (Map.Entry<String, Object> field : fields.entrySet()) {
      String name = field.getKey();
      streams.print(name + " ".repeat(width - name.length()) + field.getValue());
    }
  }

  /**
   * Returns a copy for people to read, with spaces for underscores, rounded numbers, and yes or no
   * for booleans.
   */
  public NamedValues readable() {
    NamedValues report = new NamedValues();
    fields.forEach(
        (name, value) ->
            report.with(
                name.replace('_', ' '),
                switch (value) {
                  case Double number -> ConsoleStreams.decimal(number, 3);
                  case Boolean truth -> truth ? "yes" : "no";
                  default -> value;
                }));
    return report;
  }

  String html() {
    return fields.entrySet().stream()
        .map(
            field ->
                "<dt>"
                    + HtmlMarkup.text(field.getKey())
                    + "</dt><dd>"
                    + HtmlMarkup.text(field.getValue())
                    + "</dd>\n")
        .collect(Collectors.joining("", "<dl>\n", "</dl>\n"));
  }

  public void printJson(ConsoleStreams streams) throws IOException {
    try (JsonGenerator json = JsonOutput.open(streams.out)) {
      write(this, json);
      json.writeRaw('\n');
    }
  }

  private static void write(Object value, JsonGenerator json) throws IOException {
    switch (value) {
      case NamedValues report -> {
        json.writeStartObject();
        for (Map.Entry<String, Object> field : report.fields.entrySet()) {
          json.writeFieldName(field.getKey());
          write(field.getValue(), json);
        }
        json.writeEndObject();
      }
      case List<?> list -> {
        json.writeStartArray();
        for (Object element : list) {
          write(element, json);
        }
        json.writeEndArray();
      }
      default -> json.writeObject(value);
    }
  }
}
