package dev.jgem.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.jgem.Index;
import dev.jgem.IndexBuilder;
import dev.jgem.IndexOptions;
import dev.jgem.InvalidInputException;
import java.io.File;
import java.io.IOException;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests how a model's network and settings are found, and what its fingerprint covers. */
class ModelLayoutsTest {
  @TempDir Path temp;

  private Path model(String config) throws IOException {
    return TinyModel.write(temp.resolve("model"), config);
  }

  private static int dimensions(Path folder) throws IOException {
    try (TextEncoder encoder = TextEncoder.load(folder)) {
      return encoder.encodeQuery("cats").vectors().dimensions();
    }
  }

  private Index indexOf(Map<String, String> properties, int dimensions) throws IOException {
    try (IndexBuilder builder =
        Index.builder(temp.resolve("index"), dimensions, IndexOptions.defaults())) {
      for (Map.Entry<String, String> property : properties.entrySet()) {
        builder.setProperty(property.getKey(), property.getValue());
      }
      return builder.build();
    }
  }

  private static Map<String, String> propertiesOf(Path folder) throws IOException {
    try (TextEncoder encoder = TextEncoder.load(folder)) {
      return encoder.properties();
    }
  }

  @Test
  void theNetworkAndTheOutputHaveTheStatedWidth() throws IOException {
    Path folder = model("{\"embedding_dim\": 4}");
    Files.write(folder.resolve("model.onnx"), TinyModel.network(List.of("wide", "output"), ""));
    assertThat(dimensions(folder)).isEqualTo(4);

    Files.write(folder.resolve("model.onnx"), TinyModel.network(List.of("wide"), ""));
    assertThatThrownBy(() -> dimensions(folder))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("embedding_dim 4", "model.onnx gives 8");
    Files.write(folder.resolve("vespa_colbert.onnx"), TinyModel.network());
    assertThat(dimensions(folder)).isEqualTo(4);
  }

  @Test
  void anIndexThatWasMadeWithTheWrongNetworkKeepsIt() throws IOException {
    Path folder = model("{}");
    Files.write(folder.resolve("model.onnx"), TinyModel.network(List.of("wide"), ""));
    try (Index index = indexOf(propertiesOf(folder), 8)) {
      Files.writeString(folder.resolve("onnx_config.json"), "{\"embedding_dim\": 4}");
      Files.write(folder.resolve("model_int8.onnx"), TinyModel.network());
      try (TextEncoder encoder = TextEncoder.of(index)) {
        assertThat(encoder.dimensions()).isEqualTo(8);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"model_int8.onnx", "onnx/model.onnx", "onnx/model_quantized.onnx"})
  void theNetworkMayHaveAnotherNameOrPlace(String name) throws IOException {
    Path folder = model("{}");
    Files.createDirectory(folder.resolve("onnx"));
    Files.move(folder.resolve("model.onnx"), folder.resolve(name));
    assertThat(dimensions(folder)).isEqualTo(4);
  }

  @Test
  void stanfordsSettingsAreRead() throws IOException {
    Path folder = model("{}");
    Files.delete(folder.resolve("onnx_config.json"));
    assertThatThrownBy(() -> dimensions(folder))
        .hasMessageContaining("has no onnx_config.json or artifact.metadata");
    Files.writeString(
        folder.resolve("artifact.metadata"),
        "{\"query_maxlen\": 6, \"doc_maxlen\": 9, \"dim\": 4, \"mask_punctuation\": false, \"query_token\": \"[Q]\"}");
    try (TextEncoder encoder = TextEncoder.load(folder)) {
      assertThat(encoder.encodeQuery("cat").tokens())
          .extracting(TextToken::text)
          .containsExactly("[CLS]", "[unused0]", "cat", "[SEP]", "[MASK]", "[MASK]");
      assertThat(encoder.encodeDocument("cat!").tokens())
          .extracting(TextToken::text)
          .containsExactly("[CLS]", "[unused1]", "cat", "!", "[SEP]");
    }
  }

  @Test
  void withoutAStatedWidthTheHiddenLayersIsRuledOut() throws IOException {
    Path folder = model("{}");
    Files.delete(folder.resolve("onnx_config.json"));
    Files.writeString(
        folder.resolve("config.json"), "{\"architectures\": [\"HF_ColBERT\"], \"hidden_size\": 4}");
    assertThatThrownBy(() -> dimensions(folder)).hasMessageContaining("hidden_size");
    Files.writeString(
        folder.resolve("config_sentence_transformers.json"), "{\"query_prefix\": \"[Q] \"}");
    Files.writeString(
        Files.createDirectory(folder.resolve("1_Dense")).resolve("config.json"),
        "{\"out_features\": 8}");
    assertThatThrownBy(() -> dimensions(folder)).hasMessageContaining("embedding_dim 8");
  }

  @Test
  void theFingerprintCoversExternalWeightsOfAnyName() throws IOException {
    Path folder = model("{}");
    Files.write(folder.resolve("model.onnx"), TinyModel.network(List.of("output"), "weights.bin"));
    Files.write(folder.resolve("weights.bin"), new byte[8]);
    String older = new ModelFolder(folder).files(folder.resolve("model.onnx")).olderFingerprint();
    try (Index index = indexOf(propertiesOf(folder), 4)) {
      TextEncoder.of(index).close();
      Files.writeString(folder.resolve("weights.bin"), "12345678");
      assertThatThrownBy(() -> TextEncoder.of(index)).hasMessageContaining("has changed");
    }
    try (Index ofTheFirstRelease =
        indexOf(Map.of("text.model", folder.toString(), "text.fingerprint", older), 4)) {
      TextEncoder.of(ofTheFirstRelease).close();
    }
  }

  @Test
  void aSecondClassLoaderIsToldWhatToDo() throws Exception {
    TextEncoder.builtIn().close();
    List<URL> entries = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      entries.add(Path.of(entry).toUri().toURL());
    }
    try (URLClassLoader second =
        new URLClassLoader(entries.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
      Method builtIn = second.loadClass(TextEncoder.class.getName()).getMethod("builtIn");
      assertThatThrownBy(() -> builtIn.invoke(null))
          .cause()
          .isInstanceOf(IOException.class)
          .hasMessageContaining("class path that the applications share");
    }
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void anOldCLibraryIsNamed() {
    assertThat(
            ModelTokenizer.describeLoadFailure(
                new IllegalStateException(
                    "Failed", new UnsatisfiedLinkError("version `GLIBC_2.34' not found"))))
        .contains("not found", "needs glibc 2.34");
  }
}
