package dev.jgem.io.internal.documents;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.poi.hwpf.extractor.WordExtractor;
import org.apache.poi.xwpf.usermodel.IBody;
import org.apache.poi.xwpf.usermodel.IBodyElement;
import org.apache.poi.xwpf.usermodel.XWPFDocument;
import org.apache.poi.xwpf.usermodel.XWPFParagraph;
import org.apache.poi.xwpf.usermodel.XWPFSDT;
import org.apache.poi.xwpf.usermodel.XWPFSDTCell;
import org.apache.poi.xwpf.usermodel.XWPFStyle;
import org.apache.poi.xwpf.usermodel.XWPFStyles;
import org.apache.poi.xwpf.usermodel.XWPFTable;
import org.apache.poi.xwpf.usermodel.XWPFTableCell;
import org.apache.poi.xwpf.usermodel.XWPFTableRow;
import org.apache.xmlbeans.XmlCursor;
import org.apache.xmlbeans.XmlObject;

/**
 * Collects the paragraphs, tables, notes, headers and footers of a Word file through Apache POI.
 */
final class WordBlocks {
  private static final Pattern HEADING_STYLE = Pattern.compile("(?i)heading ?\\d|title");

  /** POI's paragraphs leave out the text boxes that are anchored in them. */
  private static final String TEXT_BOX_PARAGRAPHS =
      "declare namespace w='http://schemas.openxmlformats.org/wordprocessingml/2006/main' .//w:txbxContent/w:p";

  private final List<TextBlock> blocks = new ArrayList<>();

  private WordBlocks() {}

  /** Reads the zipped XML format, docx. */
  static TextBlock.Source readZipped(Path file) throws IOException {
    WordBlocks collector = new WordBlocks();
    try (InputStream in = Files.newInputStream(file);
        XWPFDocument document = new XWPFDocument(in)) {
      collector.add(document);
      for (IBody margin : document.getHeaderList()) {
        collector.add(margin);
      }
      for (IBody margin : document.getFooterList()) {
        collector.add(margin);
      }
    }
    return TextBlock.Source.of(collector.blocks);
  }

  /** Reads the binary format of Word 97 to 2003, doc. */
  static TextBlock.Source readBinary(Path file) throws IOException {
    WordBlocks collector = new WordBlocks();
    try (InputStream in = Files.newInputStream(file);
        WordExtractor document = new WordExtractor(in)) {
      document.getText().lines().forEach(paragraph -> collector.add(paragraph, false));
    }
    return TextBlock.Source.of(collector.blocks);
  }

  private void add(IBody body) {
    for (IBodyElement element : body.getBodyElements()) {
      switch (element) {
        case XWPFParagraph paragraph -> {
          add(paragraph.getText(), isHeading(paragraph));
          addTextBoxes(paragraph);
        }
        case XWPFTable table -> table.getRows().forEach(this::add);
        case XWPFSDT control -> add(control.getContent().getText(), false);
        default -> {}
      }
    }
  }

  private void add(XWPFTableRow row) {
    add(
        row.getTableICells().stream()
            .map(
                cell ->
                    cell instanceof XWPFTableCell plain
                        ? plain.getTextRecursively()
                        : ((XWPFSDTCell) cell).getContent().getText())
            .collect(Collectors.joining(" | ")),
        false);
  }

  /** Word stores each text box twice, in an old and a new form. */
  private void addTextBoxes(XWPFParagraph anchor) {
    Set<String> texts = new LinkedHashSet<>();
    for (XmlObject paragraph : anchor.getCTP().selectPath(TEXT_BOX_PARAGRAPHS)) {
      try (XmlCursor cursor = paragraph.newCursor()) {
        texts.add(cursor.getTextValue());
      }
    }
    texts.stream()
        .filter(text -> !anchor.getText().contains(text))
        .forEach(text -> add(text, false));
  }

  /** A style's id is in the language of the author's Word, but its name is always in English. */
  private static boolean isHeading(XWPFParagraph paragraph) {
    String id = paragraph.getStyleID();
    XWPFStyles styles = paragraph.getDocument().getStyles();
    XWPFStyle style = id == null || styles == null ? null : styles.getStyle(id);
    return HEADING_STYLE.matcher(String.valueOf(style == null ? id : style.getName())).matches();
  }

  private void add(String text, boolean isHeading) {
    TextBlock block = TextBlock.paragraph(text, isHeading, 0);
    if (!block.text().isEmpty()) {
      blocks.add(block);
    }
  }
}
