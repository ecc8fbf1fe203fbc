package dev.jgem.cli.input;

import dev.jgem.Document;
import dev.jgem.InvalidInputException;
import dev.jgem.cli.flags.InputFlags;
import dev.jgem.cli.output.ConsoleStreams;
import dev.jgem.cli.output.ProgressDisplay;
import dev.jgem.io.ItemKind;
import dev.jgem.io.ReadOptions;
import dev.jgem.io.TokenPooling;
import dev.jgem.io.VectorSource;
import dev.jgem.text.EncodedInput;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;

/**
 * Passes an input's documents to an index, shows progress, and counts and reports the documents
 * that are skipped.
 */
public final class DocumentFeed implements Closeable {
  public static final String DESCRIPTION =
      "Vectors (npy, npz, safetensors, Parquet, JSON) or text (JSON Lines, TSV, a folder).";

  /** The index property that holds the factor by which the documents were pooled. */
  public static final String POOL_PROPERTY = "pool";

  public final VectorSource source;

  private final Path input;
  private final LazyTextModel model;
  private final ProgressDisplay progress;
  private final ConsoleStreams streams;
  private final ReadOptions options;
  private long skipped;

  @FunctionalInterface
  public interface Sink {
    void add(Document document) throws IOException;
  }

  public DocumentFeed(
      Path input,
      InputFlags flags,
      LazyTextModel model,
      ProgressDisplay progress,
      ConsoleStreams streams)
      throws IOException {
    this.input = input;
    this.model = model;
    this.progress = progress;
    this.streams = streams;
    ReadOptions.Builder builder = flags.options().onWarning(streams::warn);
    options = (flags.skipInvalid ? builder.skipInvalid(this::skip) : builder).build();
    source = model.open(input, ItemKind.DOCUMENT, options);
  }

  /** Returns the index properties that record the documents' text model and pooling factor. */
  public Map<String, String> properties(int pool) throws IOException {
    Map<String, String> properties = new TreeMap<>(model.propertiesFor(source));
    if (pool > 1) {
      properties.put(POOL_PROPERTY, Integer.toString(pool));
    }
    return properties;
  }

  private void skip(InvalidInputException refusal) {
    skipped++;
    streams.warn("skipped " + refusal.getMessage());
  }

  /**
   * Pools each document by the given factor, passes it to the sink, and returns how many documents
   * the sink accepted.
   */
  public long run(int pool, Sink sink) throws IOException {
    String step = source instanceof EncodedInput ? "encoding documents" : "reading documents";
    long taken = 0;
    for (Document document = source.next(); document != null; document = source.next()) {
      try {
        sink.add(
            pool == 1
                ? document
                : new Document(
                    document.id(),
                    TokenPooling.pool(document.vectors(), pool),
                    document.metadata()));
        taken++;
      } catch (InvalidInputException e) {
        options.reject(new InvalidInputException(input + ": " + e.getMessage(), e));
      }
      progress.progress(step, taken + skipped, source.size());
    }
    progress.endStep();
    if (skipped > 0 && taken == 0) {
      throw new InvalidInputException(
          input + ": none of its " + skipped + " documents can be used");
    }
    if (skipped > 0) {
      streams.warn("skipped " + skipped + " of " + (skipped + taken) + " documents");
    }
    if (source instanceof EncodedInput encoded && encoded.cut() > 0) {
      streams.warn(
          encoded.cut()
              + " documents are longer than the model reads, and are found by their beginnings alone");
    }
    return taken;
  }

  @Override
  public void close() throws IOException {
    source.close();
  }
}
