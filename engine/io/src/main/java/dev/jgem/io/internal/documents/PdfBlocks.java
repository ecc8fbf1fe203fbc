package dev.jgem.io.internal.documents;

import dev.jgem.io.internal.items.ReadLog;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.pdfbox.Loader;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.text.PDFTextStripper;

/** Collects the paragraphs of a PDF file through PDFBox. Text inside pictures is not recognised. */
final class PdfBlocks {
  private static final String PARAGRAPH_END = "\u2029";

  private PdfBlocks() {}

  static TextBlock.Source read(Path file, ReadLog log) throws IOException {
    List<TextBlock> blocks = new ArrayList<>();
    int blankPages = 0;
    try (PDDocument document = Loader.loadPDF(file.toFile())) {
      PDFTextStripper stripper = new PDFTextStripper();
      stripper.setParagraphEnd(PARAGRAPH_END);
      for (int page = 1; page <= document.getNumberOfPages(); page++) {
        stripper.setStartPage(page);
        stripper.setEndPage(page);
        int before = blocks.size();
        for (String paragraph : stripper.getText(document).split(PARAGRAPH_END, -1)) {
          TextBlock block = TextBlock.paragraph(paragraph, false, page);
          if (!block.text().isEmpty()) {
            blocks.add(block);
          }
        }
        blankPages += blocks.size() == before ? 1 : 0;
      }
      if (blankPages > 0) {
        log.leftOut("PDF pages without text", blankPages);
        log.warn(
            "%s: %s of its %s pages have no text; scanned pages need OCR first"
                .formatted(file, blankPages, document.getNumberOfPages()));
      }
    }
    return TextBlock.Source.of(blocks);
  }
}
