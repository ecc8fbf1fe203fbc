package dev.jgem.io.internal.documents;

import dev.jgem.InvalidInputException;
import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.ReadSettings;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The formats of documents that are cut into passages, with the extensions that they have. */
public enum DocumentFormat {
  MARKDOWN("Markdown", "md|markdown|mdx|mdown|mkd|qmd|rmd"),
  PLAIN(
      "text",
      "txt|text|rst|rest|adoc|asciidoc|asc|org|tex|textile|wiki|mediawiki|pod|rdoc|log|srt|vtt"),
  HTML("HTML", "html?|xhtml"),
  PDF("PDF", "pdf"),
  WORD("Word", "doc[xm]|dotx"),
  OLD_WORD("Word", "doc");

  private final String title;
  private final String fileNames;

  DocumentFormat(String title, String extensions) {
    this.title = title;
    fileNames = "(?s).*\\.(" + extensions + ")";
  }

  /** Returns the format that a file's extension stands for, or null. */
  public static @Nullable DocumentFormat byName(Path file) {
    return Arrays.stream(values())
        .filter(
            format ->
                InputFiles.isNamed(file, format.fileNames + (format.isText() ? "(\\.gz)?" : "")))
        .findFirst()
        .orElse(null);
  }

  /** Returns whether the format is made of characters, and so may have lines and be gzipped. */
  public boolean isText() {
    return this == MARKDOWN || this == PLAIN || this == HTML;
  }

  /** Returns the name of the field that tells where in its file a passage starts. */
  String placeField() {
    return this == PDF ? "page" : "line";
  }

  /**
   * Opens a file. All but plain text and Markdown are parsed at once, and held in memory.
   *
   * @throws InvalidInputException if the file cannot be read in this format
   */
  TextBlock.Source open(Path file, ReadSettings settings) {
    try {
      return switch (this) {
        case MARKDOWN, PLAIN -> new PlainBlocks(file, this == MARKDOWN, settings);
        case HTML -> HtmlBlocks.read(file, settings);
        case PDF -> PdfBlocks.read(file, settings.log());
        case WORD -> WordBlocks.readZipped(file);
        case OLD_WORD -> WordBlocks.readBinary(file);
      };
    } catch (InvalidInputException e) {
      throw e;
    } catch (IOException | RuntimeException | StackOverflowError e) {
      // The libraries throw many kinds of exception for a damaged file, or recurse without end.
      String cause =
          e instanceof AccessDeniedException
              ? "permission denied"
              : Objects.requireNonNullElse(e.getMessage(), "it is damaged");
      throw new InvalidInputException(file + ": cannot be read as " + title + ": " + cause, e);
    } catch (NoClassDefFoundError e) {
      throw new InvalidInputException(
          file + ": reading " + title + " needs the libraries that dev.jgem:jgem-text depends on",
          e);
    }
  }
}
