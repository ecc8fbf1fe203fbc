package dev.jgem.perf;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NumericOptionsTest {
  @TempDir Path folder;

  /** Each command ends with the option that is wrong. PATH stands for a path in an empty folder. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "generate PATH --documents=0",
        "encode PATH PATH --cone=NaN",
        "encode PATH PATH --dimensions=0",
        "plan PATH --work PATH --times=0",
        "grow PATH --work PATH --rate=0",
        "writes PATH PATH --work PATH --rate=0",
        "writes PATH PATH --work PATH --seconds=0",
        "serving PATH --work PATH --idle-seconds=-1",
        "soak PATH --work PATH --minutes=Infinity",
        "scale PATH --work PATH --times=0",
        "filters PATH --work PATH --shares=0.5,0",
        "filters PATH --work PATH --shares=2",
        "decay PATH --work PATH --retrainings=-1",
        "drift PATH --work PATH --shift=NaN",
        "drift PATH --work PATH --scales=0",
        "fit PATH --work PATH --rounds=-1",
        "fit PATH --work PATH --margin=NaN",
        "gate a b --repository PATH --tolerance=NaN",
        "gate a b --repository PATH --recall-tolerance=-1",
        "noise --work PATH --dimensions=16,0",
        "noise --work PATH --query-tokens=1025",
        "long-queries --work PATH --dimensions=-1",
        "long-queries --work PATH --tokens=65536"
      })
  void aNumberOutOfRangeIsAUsageErrorBeforeAnyWork(String command) {
    String[] words =
        Stream.of(command.split(" "))
            .map(word -> word.equals("PATH") ? folder.resolve("absent").toString() : word)
            .toArray(String[]::new);
    StringWriter err = new StringWriter();
    assertThat(Main.commandLine().setErr(new PrintWriter(err)).execute(words)).isEqualTo(2);
    String option = words[words.length - 1].replaceFirst("=.*", "");
    assertThat(err.toString()).startsWith("perf: " + option + " must be ");
    assertThat(folder).isEmptyDirectory();
  }
}
