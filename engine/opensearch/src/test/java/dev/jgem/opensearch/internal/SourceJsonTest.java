package dev.jgem.opensearch.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.TokenVectors;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SourceJsonTest {
  private static final Set<String> FIELDS = Set.of("v", "a.b");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      value = {
        "{\"x\": 1.10e0, \"v\" : [ [1, 2] ] , \"é\": \"v\"}|{\"x\": 1.10e0, \"v\" : 0 , \"é\": \"v\"}|{\"x\": 1.10e0, \"v\" : [[1.0,2.0]] , \"é\": \"v\"}",
        "{\"a\": {\"b\": \"AD\\/A\"}, /* v */ \"v\": null}|{\"a\": {\"b\": 1}, /* v */ \"v\": null}|{\"a\": {\"b\": \"ADwAQA==\"}, /* v */ \"v\": null}",
        "{\"a.b\":[[1]],\"\\u0076\":\"x\"}|{\"a.b\":0,\"\\u0076\":1}|{\"a.b\":[[1.0,2.0]],\"\\u0076\":\"ADwAQA==\"}",
        "{\"a\": [{\"b\": [[3]]}], \"o\": {\"v\": 0}}|{\"a\": [{\"b\": [[3]]}], \"o\": {\"v\": 0}}|{\"a\": [{\"b\": [[3]]}], \"o\": {\"v\": 0}}",
        "v: [[3]]|v: [[3]]|v: [[3]]"
      })
  void onlyTheVectorsChange(String sent, String stored, String returned) throws IOException {
    byte[] stripped = SourceJson.strip(sent.getBytes(UTF_8), FIELDS);
    assertThat(stripped).asString(UTF_8).isEqualTo(stored);
    assertThat(SourceJson.restore(stripped, FIELDS, _ -> TokenVectors.of(new float[] {1, 2})))
        .asString(UTF_8)
        .isEqualTo(returned);
  }

  @Test
  void otherEncodingsLoseNothing() throws IOException {
    byte[] wide = "{\"v\": [[1]]}".getBytes(StandardCharsets.UTF_16);
    assertThat(SourceJson.strip(wide, FIELDS)).isEqualTo(wide);
    assertThat(SourceJson.strip("\uFEFF{\"v\": [[1]]}".getBytes(UTF_8), FIELDS))
        .asString(UTF_8)
        .isEqualTo("\uFEFF{\"v\": 0}");
  }
}
