package dev.jgem.io.internal.trec;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.jgem.Hit;
import dev.jgem.io.Explained;
import dev.jgem.io.RunWriter;
import dev.jgem.io.internal.JsonOutput;
import java.io.IOException;
import java.io.Writer;
import java.util.List;

/**
 * Streams a run as one JSON object. Each element of its {@code results} array has a {@code
 * query_id} and {@code hits}.
 */
public final class JsonRunWriter implements RunWriter {
  private final JsonGenerator json;
  private final boolean withMetadata;
  private final int ranksBefore;

  public JsonRunWriter(Writer out, boolean withMetadata, int ranksBefore) throws IOException {
    this.withMetadata = withMetadata;
    this.ranksBefore = ranksBefore;
    json = JsonOutput.open(out);
    json.writeStartObject();
    json.writeArrayFieldStart("results");
  }

  @Override
  public void writeExplained(String queryId, List<Explained> hits) throws IOException {
    json.writeStartObject();
    json.writeStringField("query_id", queryId);
    json.writeArrayFieldStart("hits");
    long rank = ranksBefore;
    for (Explained shown : hits) {
      Hit hit = shown.hit();
      json.writeStartObject();
      json.writeNumberField("rank", ++rank);
      json.writeStringField("id", hit.id());
      json.writeNumberField("score", hit.score());
      if (!shown.text().isEmpty()) {
        json.writeStringField("text", shown.text());
      }
      PassagePlace place = PassagePlace.of(shown);
      if (place != null) {
        json.writeStringField("path", place.path());
        if (place.number() > 0) {
          json.writeNumberField(place.unit(), place.number());
        }
      }
      if (!shown.matches().isEmpty()) {
        writeMatches(shown);
      }
      if (withMetadata) {
        json.writeFieldName("metadata");
        JsonOutput.write(hit.metadata(), json);
      }
      json.writeEndObject();
    }
    json.writeEndArray();
    json.writeEndObject();
  }

  private void writeMatches(Explained shown) throws IOException {
    json.writeArrayFieldStart("matches");
    for (Explained.Match match : shown.matches()) {
      json.writeStartObject();
      json.writeNumberField("query_token", match.tokens().queryToken());
      json.writeNumberField("document_token", match.tokens().documentToken());
      json.writeNumberField("score", match.tokens().score());
      if (!match.queryText().isEmpty()) {
        json.writeStringField("query_text", match.queryText());
        json.writeStringField("document_text", match.documentText());
      }
      if (match.start() < match.end()) {
        json.writeNumberField("start", shown.text().codePointCount(0, match.start()));
        json.writeNumberField("end", shown.text().codePointCount(0, match.end()));
      }
      json.writeEndObject();
    }
    json.writeEndArray();
  }

  @Override
  public void finish() throws IOException {
    json.writeEndArray();
    json.writeEndObject();
    json.writeRaw('\n');
    json.close();
  }
}
