package dev.jgem.cli.input;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.InvalidInputException;
import dev.jgem.cli.flags.DocumentFlags;
import dev.jgem.cli.output.ConsoleStreams;
import dev.jgem.cli.output.ProgressDisplay;
import dev.jgem.io.Input;
import dev.jgem.io.InputSummary;
import dev.jgem.io.ItemKind;
import dev.jgem.io.ReadOptions;
import dev.jgem.io.VectorSource;
import dev.jgem.text.internal.PassageBatch;
import dev.jgem.text.internal.PassageRoot;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Passes an input's documents to an index, shows progress, and reports how the input was read and
 * what was skipped or cut. Text is checked from end to end before any of it is encoded.
 */
public final class DocumentFeed implements Closeable {
  public static final String DESCRIPTION =
      "Vectors (npy, npz, safetensors), records (JSON, CSV, TSV, Parquet, Arrow), documents (text, HTML, PDF, Word), or a folder.";

  public final VectorSource source;

  /** Whether the documents are passages that name their parents. */
  private final boolean splits;

  private final Path path;
  private final LazyTextModel model;
  private final ProgressDisplay progress;
  private final ConsoleStreams streams;
  private final PassageRoot root;
  private final ReadOptions options;
  private final InputCheck check;

  /** The input that is read first. It holds the summary, even once it is closed. */
  private final Input input;

  private long skipped;

  @FunctionalInterface
  public interface Sink {
    void add(Document document) throws IOException;
  }

  /** Opens an input for an existing index or, if {@code index} is null, for a build. */
  public DocumentFeed(
      Path path,
      DocumentFlags flags,
      @Nullable Index index,
      LazyTextModel model,
      ProgressDisplay progress,
      ConsoleStreams streams)
      throws IOException {
    this.path = path;
    this.model = model;
    this.progress = progress;
    this.streams = streams;
    if (flags.root.isPresent()) {
      root =
          new PassageRoot(
              flags.root.get(),
              index == null || !index.properties().containsKey(PassageRoot.PROPERTY));
    } else {
      root =
          index == null
              ? PassageRoot.FIRST
              : PassageRoot.forAdding(index, path, flags.options(), streams::warn);
    }
    ReadOptions.Builder builder = flags.options();
    Optional.ofNullable(root.folder()).ifPresent(builder::root);
    options =
        builder.onWarning(streams::warn).skipInvalid(flags.input.onInvalid(this::skip)).build();
    check = new InputCheck(path, options);
    input = Input.open(path, ItemKind.DOCUMENT, options);
    splits =
        input.isText()
            && (flags.split
                || (index != null && index.properties().containsKey(PassageBatch.SPLIT_PROPERTY)));
    if (!input.isText()) {
      source = input.vectors();
      if (flags.split) {
        streams.warn(path + ": holds vectors, and --split cuts only text");
      }
      return;
    }
    try (input) {
      check.checkTexts(input, model.encoder(), splits, progress);
    }
    progress.endStep();
    refuseIfNoneIsGood(check.documents);
    warnOfUnreadText();
    // The check has reported what the second reading will meet, but not what the model may refuse.
    ReadOptions quiet =
        builder.onWarning(_ -> {}).skipInvalid(flags.input.onInvalid(_ -> {})).build();
    source = model.encodeDocuments(Input.open(path, ItemKind.DOCUMENT, quiet), options, splits);
  }

  private void warnOfUnreadText() {
    if (check.cut > 0) {
      streams.warn(
          check.cut
              + " documents are longer than the model reads, and are found by their beginnings alone; --split cuts them into passages");
    }
    if (check.withUnknownWords > 0) {
      streams.warn(
          "%s documents have words that the model cannot read, such as %s; no query finds those words"
              .formatted(check.withUnknownWords, check.firstUnknown));
    }
  }

  /** Returns the index properties that record how the documents were made. */
  public Map<String, String> properties(int pool) throws IOException {
    Map<String, String> properties = new TreeMap<>(model.propertiesFor(source));
    if (pool > 1) {
      properties.put(PassageBatch.POOL_PROPERTY, Integer.toString(pool));
    }
    if (splits) {
      properties.put(PassageBatch.SPLIT_PROPERTY, "true");
    }
    if (!summary().files().isEmpty()) {
      properties.putAll(root.properties(path));
    }
    return properties;
  }

  /** Describes the input. For vectors, that is complete only after {@link #run}. */
  public InputSummary summary() {
    return input.summary();
  }

  private void skip(InvalidInputException refusal) {
    skipped++;
    streams.warn("skipped " + refusal.getMessage());
  }

  /** Checks the whole input, and prints how it is read and its first items. */
  public void dryRun(int dimensions) throws IOException {
    if (!input.isText()) {
      check.checkVectors(source, dimensions, progress);
      progress.endStep();
      refuseIfNoneIsGood(check.documents);
    }
    for (String line : describe(check.documents)) {
      streams.print(line);
    }
    for (String line : check.preview) {
      streams.print(line);
    }
    streams.print("nothing was written, since this is a dry run");
  }

  /**
   * Pools each document by the given factor, passes it to the sink, and returns how many documents
   * the sink accepted.
   */
  public long run(int pool, Sink sink) throws IOException {
    String step = input.isText() ? "encoding documents" : "reading documents";
    long taken = 0;
    for (Document document = source.next(); document != null; document = source.next()) {
      try {
        sink.add(PassageBatch.pooled(document, pool));
        taken++;
      } catch (InvalidInputException e) {
        if (!check.refusedIds.contains(document.id())) {
          options.reject(new InvalidInputException(path + ": " + e.getMessage(), e));
        }
      }
      progress.progress(
          step,
          input.isText() ? taken : taken + skipped,
          input.isText() ? check.documents : source.size());
    }
    progress.endStep();
    refuseIfNoneIsGood(taken);
    if (skipped > 0) {
      streams.warn("skipped " + skipped + " of " + (skipped + taken) + " documents");
    }
    describe(taken).forEach(streams::log);
    return taken;
  }

  private void refuseIfNoneIsGood(long good) {
    if (skipped > 0 && good == 0) {
      throw new InvalidInputException(path + ": none of its " + skipped + " documents can be used");
    }
  }

  private List<String> describe(long documents) {
    List<String> lines = new ArrayList<>(summary().lines());
    lines.set(
        0,
        "%s: %s documents, %s skipped, %s cut; %s"
            .formatted(path, documents, skipped, check.cut, lines.getFirst()));
    return lines;
  }

  @Override
  public void close() throws IOException {
    source.close();
  }
}
