package dev.jgem.io;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.jgem.Hit;
import java.io.IOException;
import java.io.Writer;
import java.util.List;

/** Streams one object, whose {@code results} have a {@code query_id} and {@code hits} each. */
final class JsonRunWriter implements RunWriter {
  private final JsonGenerator json;
  private final boolean withMetadata;

  JsonRunWriter(Writer out, boolean withMetadata) throws IOException {
    this.withMetadata = withMetadata;
    json = JsonOutput.open(out);
    json.writeStartObject();
    json.writeArrayFieldStart("results");
  }

  @Override
  public void write(String queryId, List<Hit> hits) throws IOException {
    json.writeStartObject();
    json.writeStringField("query_id", queryId);
    json.writeArrayFieldStart("hits");
    int rank = 0;
    for (Hit hit : hits) {
      json.writeStartObject();
      json.writeNumberField("rank", ++rank);
      json.writeStringField("id", hit.id());
      json.writeNumberField("score", hit.score());
      if (withMetadata) {
        json.writeFieldName("metadata");
        JsonOutput.write(hit.metadata(), json);
      }
      json.writeEndObject();
    }
    json.writeEndArray();
    json.writeEndObject();
  }

  @Override
  public void finish() throws IOException {
    json.writeEndArray();
    json.writeEndObject();
    json.writeRaw('\n');
    json.close();
  }
}
