package dev.jgem.io.internal;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.SerializableString;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.io.CharacterEscapes;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.fasterxml.jackson.core.io.SerializedString;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import java.io.IOException;
import java.io.StringWriter;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes JSON in the single style that all of jgem's output uses. */
public final class JsonOutput {
  private static final JsonFactory FACTORY =
      JsonFactory.builder().disable(StreamWriteFeature.AUTO_CLOSE_TARGET).build();

  private JsonOutput() {}

  /** Returns a generator of indented JSON. Closing it flushes {@code out} and leaves it open. */
  public static JsonGenerator open(Writer out) throws IOException {
    DefaultIndenter indenter = new DefaultIndenter("  ", "\n");
    Separators separators =
        Separators.createDefaultInstance()
            .withObjectFieldValueSpacing(Separators.Spacing.AFTER)
            .withArrayEmptySeparator("");
    return FACTORY
        .createGenerator(out)
        .setCharacterEscapes(new ControlEscapes())
        .setPrettyPrinter(
            new DefaultPrettyPrinter(separators)
                .withObjectIndenter(indenter)
                .withArrayIndenter(indenter));
  }

  public static String quoted(String text) {
    return "\"" + new String(JsonStringEncoder.getInstance().quoteAsString(text)) + "\"";
  }

  /** Returns metadata as a JSON object on one line. */
  public static String line(Map<String, Object> fields) throws IOException {
    StringWriter out = new StringWriter();
    try (JsonGenerator json =
        FACTORY.createGenerator(out).setCharacterEscapes(new ControlEscapes())) {
      write(fields, json);
    }
    return out.toString();
  }

  public static void write(Map<String, Object> fields, JsonGenerator json) throws IOException {
    json.writeStartObject();
    for (Map.Entry<String, Object> field : fields.entrySet()) {
      json.writeFieldName(field.getKey());
      if (field.getValue() instanceof List<?> list) {
        json.writeStartArray();
        for (Object element : list) {
          json.writeObject(element);
        }
        json.writeEndArray();
      } else {
        json.writeObject(field.getValue());
      }
    }
    json.writeEndObject();
  }

  /**
   * Also escapes control characters from DEL upwards. JSON allows them unescaped in a string, but
   * terminals act on them.
   */
  private static final class ControlEscapes extends CharacterEscapes {
    private static final long serialVersionUID = 1L;

    @Override
    public int[] getEscapeCodesForAscii() {
      int[] codes = standardAsciiEscapesForJSON();
      codes[0x7F] = ESCAPE_STANDARD;
      return codes;
    }

    @Override
    public @Nullable SerializableString getEscapeSequence(int c) {
      return IdEscapes.isControl(c)
          ? new SerializedString(IdEscapes.printable(Character.toString(c)))
          : null;
    }
  }
}
