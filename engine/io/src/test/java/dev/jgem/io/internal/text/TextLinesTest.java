package dev.jgem.io.internal.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TextLinesTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "UTF-8,false", "UTF-8,true", "UTF-16LE,false", "UTF-16LE,true",
    "UTF-16BE,false", "UTF-16BE,true", "UTF-32LE,true", "UTF-32BE,true"
  })
  void decodesEveryEncodingAndLineEnd(Charset charset, boolean marked) throws IOException {
    String text = (marked ? "\uFEFF" : "") + "a é\r\n\r\n \t\n 語😀\t\rlast";
    assertThat(read(text.getBytes(charset))).containsExactly("a é", "語😀", "last");
  }

  @Test
  void keepsCharactersThatStraddleTheBuffer() throws IOException {
    assertThat(read("語😀\r\n".repeat(40_000).getBytes(Charset.forName("UTF-8"))))
        .isEqualTo(Collections.nCopies(40_000, "語😀"));
  }

  @Test
  void fallsBackToWindows1252AndNamesTheLineThatIsNeither() throws IOException {
    assertThat(read(("a\n".repeat(40_000) + "café").getBytes(ISO_8859_1))).endsWith("a", "café");
    assertThatThrownBy(() -> read("a\r\n\r\nb\u0081\r\n".getBytes(ISO_8859_1)))
        .hasMessageContainingAll("line 3", "UTF-8", "--encoding");
  }

  @Test
  void refusesBinaryFilesAndEndlessLines() {
    assertThatThrownBy(() -> read(new byte[64])).hasMessageContaining("not a text file");
    assertThatThrownBy(() -> read("x".repeat(2 << 20).getBytes(ISO_8859_1)))
        .hasMessageContaining("longer than");
  }

  private List<String> read(byte[] bytes) throws IOException {
    List<String> all = new ArrayList<>();
    try (TextLines lines = new TextLines(Files.write(folder.resolve("text"), bytes))) {
      for (String line = lines.next(); line != null; line = lines.next()) {
        all.add(line);
      }
    }
    return all;
  }
}
