package dev.jgem.cli.input;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.InvalidInputException;
import dev.jgem.cli.flags.FlagChecks;
import dev.jgem.cli.flags.InputFlags;
import dev.jgem.cli.output.ConsoleStreams;
import dev.jgem.io.ItemKind;
import dev.jgem.io.ReadOptions;
import dev.jgem.io.Text;
import dev.jgem.io.VectorSource;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The queries of a command, which can be gone through more than once: an input, or one question.
 */
public final class QueryInput {
  public static final String DESCRIPTION = "A file or folder of queries, or a question.";

  /** What has no space, and a slash or the ending of a file, is a path even if nothing is there. */
  private static final String LIKE_A_PATH =
      "(?i)\\S*(/\\S*|\\.(npy|npz|safetensors|parquet|jsonl?|tsv|txt|gz|pt|pkl))";

  private final String argument;
  private final InputFlags flags;
  private final LazyTextModel model;
  private final ConsoleStreams streams;
  private final @Nullable Document question;
  private boolean heard;

  @FunctionalInterface
  public interface Action {
    void on(Document query) throws IOException;
  }

  public QueryInput(
      String argument,
      boolean isQuestion,
      InputFlags flags,
      LazyTextModel model,
      ConsoleStreams streams)
      throws IOException {
    this.argument = argument;
    this.flags = flags;
    this.model = model;
    this.streams = streams;
    boolean asked =
        isQuestion
            || (!new File(argument).exists()
                && !argument.matches(LIKE_A_PATH)
                && (model.isKnown() || argument.contains(" ")));
    if (argument.isBlank()) {
      throw new InvalidInputException("the question is empty");
    }
    question =
        asked
            ? new Document(
                "0",
                model.encoder().encodeQuery(argument.strip()).vectors(),
                Map.of(Text.BODY, argument))
            : null;
  }

  /**
   * Checks every query, so that a bad one leaves no partial run that looks whole. Returns how many
   * are good.
   */
  public long count(Index index) throws IOException {
    return forEach(query -> index.validateQuery(query.vectors()));
  }

  /** At most so many, evenly spaced, of which there is at least one. */
  public List<Document> sample(Index index, int most) throws IOException {
    long count = count(index);
    List<Document> sample = new ArrayList<>();
    AtomicLong position = new AtomicLong();
    forEachValid(
        index,
        query -> {
          if (position.getAndIncrement() * most >= sample.size() * count) {
            sample.add(query);
          }
        });
    FlagChecks.that(!sample.isEmpty(), argument + ": holds no queries");
    return sample;
  }

  /** Runs an action on each query that the index takes. */
  public void forEachValid(Index index, Action action) throws IOException {
    forEach(
        query -> {
          index.validateQuery(query.vectors());
          action.on(query);
        });
  }

  /** Refuses a repeated id: in a run, its two rankings would merge. Only the first pass warns. */
  long forEach(Action action) throws IOException {
    if (question != null) {
      action.on(question);
      return 1;
    }
    Consumer<String> warnings = heard ? warning -> {} : streams::warn;
    heard = true;
    ReadOptions.Builder builder = flags.options().onWarning(warnings);
    ReadOptions options =
        (flags.skipInvalid
                ? builder.skipInvalid(refusal -> warnings.accept("skipped " + refusal.getMessage()))
                : builder)
            .build();
    Set<String> ids = new HashSet<>();
    try (VectorSource source = model.open(Path.of(argument), ItemKind.QUERY, options)) {
      for (Document query = source.next(); query != null; query = source.next()) {
        try {
          if (query.id().isEmpty() || ids.contains(query.id())) {
            throw new InvalidInputException(query.id().isEmpty() ? "empty id" : "duplicate id");
          }
          action.on(query);
          ids.add(query.id());
        } catch (InvalidInputException e) {
          // The index knows neither the file nor the id.
          String problem = String.valueOf(e.getMessage()).replaceFirst("^query: ", "");
          options.reject(
              new InvalidInputException(
                  argument + ": " + ItemKind.QUERY.named(query.id()) + ": " + problem, e));
        }
      }
    }
    return ids.size();
  }
}
