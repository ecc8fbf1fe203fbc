package dev.jgem.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.PDPage;
import org.apache.pdfbox.pdmodel.PDPageContentStream;
import org.apache.pdfbox.pdmodel.font.PDType1Font;
import org.apache.pdfbox.pdmodel.font.Standard14Fonts;
import org.apache.poi.xwpf.usermodel.XWPFDocument;
import org.apache.poi.xwpf.usermodel.XWPFParagraph;
import org.apache.poi.xwpf.usermodel.XWPFTableRow;
import org.junit.jupiter.api.Test;

/** Reads folders of documents and of data sets, and the formats of documents. */
class FoldersTest extends InputFixture {
  private Path pdf(String name, String... pages) throws IOException {
    try (PDDocument document = new PDDocument()) {
      for (String text : pages) {
        PDPage page = new PDPage();
        document.addPage(page);
        try (PDPageContentStream content = new PDPageContentStream(document, page)) {
          content.beginText();
          content.setFont(new PDType1Font(Standard14Fonts.FontName.HELVETICA), 12);
          content.newLineAtOffset(50, 700);
          content.showText(text);
          content.endText();
        }
      }
      document.save(folder.resolve(name).toFile());
    }
    return folder.resolve(name);
  }

  @Test
  void everyKindOfDocumentIsReadAndTheRestIsNamed() throws IOException {
    for (String name : List.of("E.TXT", "README", "a.md", "c.mdx", "g.adoc", "sub/h.org")) {
      write(name, "Words.");
    }
    write("b.html", "<p>Words.</p>");
    pdf("i.pdf", "Words.");
    write("f.pdf", "%PDF-1.4\n");
    write("j.docx", "no zip");
    write("table.csv", "id,text\na,b");
    write("k.log", "Words.\n\0");
    write("run", "#!/bin/sh");
    write(".git/config", "hidden");
    write("empty.txt", "");
    assertThat(shown(folder))
        .containsExactly(
            "E.TXT#1=Words.",
            "README#1=Words.",
            "a.md#1=Words.",
            "b.html#1=Words.",
            "c.mdx#1=Words.",
            "g.adoc#1=Words.",
            "i.pdf#1=Words.",
            "sub/h.org#1=Words.");
    assertThat(String.join("\n", warnings))
        .contains(
            "\"run\", \"table.csv\"",
            "f.pdf: cannot be read as PDF",
            "j.docx: cannot be read as Word");
    assertThat(summary)
        .contains(
            "files (2)",
            "hidden files and folders (1)",
            "files that cannot be read (3)",
            "files without words (1)");
  }

  @Test
  void htmlGivesItsVisibleTextUnderItsHeadings() throws IOException {
    String page =
        """
        <!DOCTYPE html><html><head><meta charset="windows-1252"><title>Pets</title><style>p{color:red}</style></head>
        <body><h1>Pets</h1><script>var x;</script><!-- note -->
        <p>Dogs <b>b</b>ark &amp; bite<br>at the café.<p hidden>secret<div style="display: none">secret</div>
        <h2>Prices</h2><table><tr><td>cat</td><td>5</td></tr></table>
        """;
    Path file = Files.writeString(folder.resolve("page"), page, Charset.forName("windows-1252"));
    assertThat(shown(file))
        .containsExactly("page#1=Pets/Dogs bark & bite at the café.", "page#2=Prices/cat 5");
    assertThat(texts(file)).extracting(text -> text.fields().get("line")).containsExactly(3L, 4L);
  }

  @Test
  void aPdfGivesItsPagesAndCountsThoseWithoutText() throws IOException {
    assertThat(texts(pdf("a.pdf", "Cats purr.", "", "Dogs bark.")))
        .extracting(Text::fields)
        .containsExactly(
            Map.of("path", "a.pdf", "page", 1L, "text", "Cats purr."),
            Map.of("path", "a.pdf", "page", 3L, "text", "Dogs bark."));
    assertThat(warnings).singleElement().asString().contains("1 of its 3 pages", "OCR");
  }

  @Test
  void wordGivesItsHeadingsParagraphsAndTables() throws IOException {
    try (XWPFDocument document = new XWPFDocument();
        OutputStream out = Files.newOutputStream(folder.resolve("a.docx"))) {
      XWPFParagraph heading = document.createParagraph();
      heading.setStyle("Heading1");
      heading.createRun().setText("Cats");
      document.createParagraph().createRun().setText("They purr.");
      XWPFTableRow row = document.createTable(1, 2).getRow(0);
      row.getCell(0).setText("price");
      row.getCell(1).setText("5");
      document.write(out);
    }
    assertThat(shown(folder.resolve("a.docx")))
        .containsExactly("a.docx#1=Cats/They purr. price | 5");
  }

  @Test
  void markupThatIsNotReadIsRefusedByItsName() throws IOException {
    assertRefused(write("a.xml", "<docs>words</docs>"), "is XML");
    assertRefused(write("trec", "<DOC>\n<DOCNO>7</DOCNO></DOC>"), "is XML");
    assertRefused(write("a.rtf", "{\\rtf1 words}"), "is RTF");
  }

  @Test
  void aDataSetOutranksItsReadmeAndKeepsWhatItsPathsSay() throws IOException {
    write("README.md", "# A card");
    write("data/train-00000.jsonl", "{\"id\": \"a\", \"text\": \"x\"}");
    write("data/test-00000.jsonl", "{\"id\": \"b\", \"text\": \"y\"}");
    write("queries/test.jsonl", "{\"id\": \"q\", \"text\": \"z\"}");
    write("qrels/test.tsv", "q\ta\t1");
    assertThat(texts(folder))
        .containsExactly(
            new Text("b", Map.of("text", "y", "split", "test")),
            new Text("a", Map.of("text", "x", "split", "train")));
    assertThat(texts(folder, ItemKind.QUERY)).extracting(Text::id).containsExactly("q");
    assertThat(warnings).isEmpty();

    write("table/year=2020/lang=a%2Fb/part-0.csv", "id,text\nc,z");
    assertThat(texts(folder.resolve("table")))
        .containsExactly(new Text("c", Map.of("text", "z", "year", 2020L, "lang", "a/b")));
  }

  @Test
  void documentsAreNotTakenForWhatGoesWithADataSet() throws IOException {
    write("a/README.md", "One.");
    write("a/topics/cats.md", "Two.");
    write("a/data/prices.csv", "id,text\na,b");
    assertThat(shown(folder.resolve("a")))
        .containsExactly("README.md#1=One.", "topics/cats.md#1=Two.");
    write("b/corpus-0.jsonl", "{\"id\": \"d\", \"text\": \"x\"}");
    write("b/queries-0.jsonl", "{\"id\": \"q\", \"text\": \"y\"}");
    assertThat(shown(folder.resolve("b"))).containsExactly("d=x");
    assertThat(summary).contains("queries-0.jsonl");
  }

  @Test
  void aFolderOfVectorFoldersIsNotTakenForDocuments() throws IOException {
    write("README.md", "# Vectors");
    write("train/ids.txt", "a");
    NpyFixtures.write(folder.resolve("train/vectors.npy"), 1, "<f4", false, "(1, 1, 1)", 1);
    assertRefused(folder, "arrays in \"train\"");
  }

  @Test
  void idsArePathsFromTheRoot() throws IOException {
    options.root(write("billing/README.md", "Bills.").getParent());
    Path other = write("search/README.md", "Search.");
    assertThat(shown(folder.resolve("billing"))).containsExactly("README.md#1=Bills.");
    assertThat(shown(other.getParent()))
        .containsExactly("../search/README.md#1=Search.")
        .isEqualTo(shown(other));
  }
}
