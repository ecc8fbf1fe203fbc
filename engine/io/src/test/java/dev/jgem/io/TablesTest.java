package dev.jgem.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TablesTest extends InputFixture {
  /** In the contents and the results, > stands for a tab and $ for a line break. */
  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '~',
      textBlock =
          """
          a.tsv => id>text>title$d1>"Cats purr.$They sleep.">Cats$d2>Dogs bark.>Dogs => d1=Cats/Cats purr.$They sleep. & d2=Dogs/Dogs bark.
          a.tsv => id>title>text$d1>Cats>"Purr.$$Sleep."$d2>Dogs>Bark. => d1=Cats/Purr.$$Sleep. & d2=Dogs/Bark.
          a.tsv => a>"Prices:>apples"$b>Bread. => a=Prices:>apples & b=Bread.
          a.tsv => a>"Two$lines"$b>A 5" disk. => a=Two$lines & b=A 5" disk.
          a.tsv => 0>Cats purr when they are content.>Cats$1>Dogs bark at strangers.>Dogs => 0=Cats/Cats purr when they are content. & 1=Dogs/Dogs bark at strangers.
          a.tsv => 0>Cats>They purr when content.$1>Dogs bark. => 0=Cats/They purr when content. & 1=Dogs bark.
          a.tsv => 7>Summary>It went well, all in all.$8>Text>More of the same. => 7=Summary/It went well, all in all. & 8=Text/More of the same.
          a.tsv => doc_id>abstract>year$1>Cats purr.>2020 => 1=Cats purr.
          a.tsv => >claim>title$0>Cats purr when content.>Cats$5>Dogs bark.>Dogs => 0=Cats/Cats purr when content. & 5=Dogs/Dogs bark.
          a.tsv => 1>"Hello," he said.$2>"All quoted"$3>"Never closed$4>closes it" => 1="Hello," he said. & 2="All quoted" & 3="Never closed & 4=closes it"
          a.tsv => 3>"Never closed$4>closes it" => 3="Never closed & 4=closes it"
          a.tsv => 1>"All quoted"$2>Say "hi" => 1="All quoted" & 2=Say "hi"
          a.tsv => Cats purr when they are content.>1$Dogs bark at every stranger.>0 => 0=Cats purr when they are content. & 1=Dogs bark at every stranger.
          a.tsv => D1>http://a>Cats>Cats purr when they are content, and when hurt. => D1=Cats purr when they are content, and when hurt.
          a.csv => id,title,text$d1,Cats,"Purr, when ""content""." => d1=Cats/Purr, when "content".
          a.csv => ID;Text$007;Cats purr, dogs bark, fish swim.$;$008;Owls, too. => 007=Cats purr, dogs bark, fish swim. & 008=Owls, too.
          a.csv => 1;Cats, dogs$2;Fish, birds => 1=Cats, dogs & 2=Fish, birds
          a.csv => sep=|$id|body$a|x, y; z => a=x, y; z
          a.csv => Export of 2024,,$,,$Doc ID,Title,Content$a,T,Words.$Doc ID,Title,Content$b,U,More. => a=T/Words. & b=U/More.
          a.csv => id, text$a, "Cats, dogs" => a=Cats, dogs
          a.csv => text$Cats purr, often.$Dogs bark, too. => 0=Cats purr, often. & 1=Dogs bark, too.
          a.csv => review_id,stars,review$r1,5,A fine stay.$r2,1,Never again. => r1=A fine stay. & r2=Never again.
          a.csv => q1,why do cats purr$q2,who barks => q1=why do cats purr & q2=who barks
          a.csv => text$"Line one$line two"$"a, b" => 0=Line one$line two & 1=a, b
          a.csv => No.,Title,Abstract$1,Cats,They purr. => 1=Cats/They purr.
          a.csv => title,text,Date of first publication$Cats,They purr.,2020 => 0=Cats/They purr.
          a.csv => review_id,user_id,text$r1,u1,Fine. => r1=Fine.
          a.tsv => "id">"text"$"a">"He said \\"hi\\" twice" => a=He said "hi" twice
          a.tsv => "id">"text"$"a">"Cats." => a=Cats.
          a.tsv => >"text"$1>"Cats." => 1=Cats.
          a.txt => id,text$a,Cats purr. => a=Cats purr.
          plain => My notes$id>text$a>Cats purr. => a=Cats purr.
          """)
  void theUsualFormsAreRead(String name, String content, String expected) throws IOException {
    for (String lineEnd : List.of("\n", "\r\n")) {
      Path file = write(name, "\uFEFF" + content.replace('>', '\t').replace("$", lineEnd));
      assertThat(String.join(" & ", shown(file)))
          .isEqualTo(expected.replace('>', '\t').replace('$', '\n'));
    }
  }

  /** The writer here follows RFC 4180, and shares no code with the reader. */
  @Test
  void randomCellsSurviveEverySeparatorAndWayOfQuoting() throws IOException {
    Random random = new Random(3);
    List<String> pieces =
        List.of("word", " ", ",", ";", "\t", "|", "\"", "\n", "é", "'", "\\", "#");
    for (int round = 0; round < 400; round++) {
      String separator = List.of(",", ";", "\t", "|").get(round % 4);
      boolean quotesAll = random.nextBoolean();
      StringBuilder table = new StringBuilder(String.join(separator, "id", "text", "title") + "\n");
      List<String> expected = new ArrayList<>();
      for (int row = 0; row <= round % 7; row++) {
        List<String> cells = new ArrayList<>(List.of("d" + row));
        for (int cell = 0; cell < 2; cell++) {
          cells.add(
              random
                  .ints(random.nextInt(6), 0, pieces.size())
                  .mapToObj(pieces::get)
                  .collect(Collectors.joining("", "x", "y")));
        }
        expected.add(cells.get(0) + "=" + cells.get(2) + "/" + cells.get(1));
        cells.replaceAll(
            cell ->
                quotesAll || cell.contains(separator) || cell.contains("\"") || cell.contains("\n")
                    ? '"' + cell.replace("\"", "\"\"") + '"'
                    : cell);
        table.append(String.join(separator, cells)).append('\n');
      }
      assertThat(shown(write(round % 8 == 2 ? "r.tsv" : "r.csv", table.toString())))
          .as("%s", table)
          .isEqualTo(expected);
    }
  }

  @Test
  void aColumnHasTheTypeOfAllItsCells() throws IOException {
    String table =
        "id;text;year;zip;price;open;code\n1;42;2020;01234;1,5;TRUE;7\n"
            + "2;b;NA;99999;2;false;8\n".repeat(200)
            + "3;c;;1;;;x9\n";
    List<Text> rows = texts(write("a.csv", table));
    assertThat(rows.getFirst().fields())
        .isEqualTo(
            Map.of(
                "text", "42", "year", 2020L, "zip", "01234", "price", 1.5, "open", true, "code",
                "7"));
    assertThat(rows.get(1).fields()).doesNotContainKey("year");

    Path asInTheFirstRelease = write("a.tsv", "id\ttext\tyear\na\tb\t2020");
    assertThat(texts(asInTheFirstRelease).getFirst().fields()).containsEntry("year", "2020");
    options.typedCells(true);
    assertThat(texts(asInTheFirstRelease).getFirst().fields()).containsEntry("year", 2020L);
  }

  @Test
  void anUnclearTextIsRefusedWithTheColumnsUntilOptionsChoose() throws IOException {
    Path file = write("a.csv", "sku,name,pros,cons\nk1,Kettle,Boils very quickly.,Is rather loud.");
    assertRefused(file, "--text", "\"sku\", \"name\", \"pros\", \"cons\"");
    options.text("Pros", "cons").title("name").ids("sku");
    assertThat(shown(file)).containsExactly("k1=Kettle/Boils very quickly.\n\nIs rather loud.");
    assertThat(summary)
        .contains("ids from \"sku\"; title from \"name\"; text from \"pros\" and \"cons\"");
    options.text("body");
    assertRefused(file, "no \"body\" that --text could mean", "\"pros\"");
    options.text("1").ids("2").title("none");
    assertThat(shown(write("b.tsv", "words\tk1"))).containsExactly("k1=words");
  }

  @Test
  void aGuessAtTheHeaderIsReportedAndCanBeOverruled() throws IOException {
    Path file = write("a.csv", "a,hello\nb,more words here");
    assertThat(shown(file)).hasSize(1);
    assertThat(warnings).first().asString().contains("--no-header");
    options.header(false);
    assertThat(shown(file)).containsExactly("a=hello", "b=more words here");
    options.header(true);
    assertThat(shown(write("b.tsv", "1\t2\nx\tsome words"))).containsExactly("0=some words");
  }

  @Test
  void brokenRowsAreNamed() throws IOException {
    assertRefused(
        write("a.csv", "id,text\na,fine\nb,one, two"), "line 3", "3 cells", "double quotes");
    assertRefused(
        write("b.csv", "id,text\na,fine\nb,\"open, and\nnever closed"), "line 3", "quote");
    assertRefused(write("c.csv", "id,text\na,fine\n,no id"), "line 3", "no id");
  }

  @Test
  void otherEncodingsAreGuessedWithAWarningOrNamed() throws IOException {
    Path file = folder.resolve("a.csv");
    Files.writeString(file, "id,text\na,„groß“ café €", Charset.forName("windows-1252"));
    assertThat(shown(file)).containsExactly("a=„groß“ café €");
    assertThat(warnings).singleElement().asString().contains("Windows-1252", "--encoding");

    Files.writeString(file, "id,text\na,日本語 é ");
    Files.write(file, new byte[] {(byte) 0xE9}, StandardOpenOption.APPEND);
    assertThat(shown(file)).containsExactly("a=日本語 é é");

    Files.writeString(file, "id,text\na,日本語、です", Charset.forName("Shift_JIS"));
    assertRefused(file, "line 2", "--encoding");
    options.encoding(Charset.forName("Shift_JIS"));
    assertThat(shown(file)).containsExactly("a=日本語、です");
  }

  @Test
  void aCellMayHoldVectors() throws IOException {
    assertThat(rows(write("a.csv", "id,vectors\na,\"[[1, 2], [3, 4]]\""), ItemKind.DOCUMENT))
        .containsExactly("a[[1, 2], [3, 4]]");
  }
}
