package dev.jgem.cli.input;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.InvalidInputException;
import dev.jgem.SearchOptions;
import dev.jgem.SearchResult;
import dev.jgem.cli.flags.FlagChecks;
import dev.jgem.cli.flags.InputFlags;
import dev.jgem.cli.output.ConsoleStreams;
import dev.jgem.io.ItemKind;
import dev.jgem.io.ReadOptions;
import dev.jgem.io.Text;
import dev.jgem.io.VectorSource;
import dev.jgem.io.internal.QueryBuffer;
import dev.jgem.text.EncodedInput;
import dev.jgem.text.EncodedText;
import dev.jgem.text.TextIndex;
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
 * A command's queries, which come from a file or folder, or are one question on the command line.
 * They can be read more than once.
 */
public final class QueryInput {
  public static final String DESCRIPTION = "A file or folder of queries, or a question.";

  /**
   * An argument without spaces that has a slash or a known file extension is taken for a path, even
   * if no such file exists.
   */
  private static final String LIKE_A_PATH =
      "(?i)\\S*(/\\S*|\\.(npy|npz|safetensors|parquet|arrow|jsonl?|[ct]sv|txt|gz|pt|pkl))";

  private final String argument;
  private final InputFlags flags;
  private final LazyTextModel model;
  private final ConsoleStreams streams;
  private final @Nullable Document question;
  private final QueryTextCheck texts;
  private boolean warned;

  @FunctionalInterface
  public interface Action {
    void on(Document query) throws IOException;
  }

  @FunctionalInterface
  public interface ResultAction {
    void on(Document query, SearchResult result) throws IOException;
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
    boolean treatAsQuestion =
        isQuestion
            || (!new File(argument).exists()
                && !argument.matches(LIKE_A_PATH)
                && (model.isKnown() || argument.contains(" ")));
    if (argument.isBlank()) {
      throw new InvalidInputException("the question is empty");
    }
    texts = new QueryTextCheck(model, streams);
    if (treatAsQuestion) {
      EncodedText encoded = model.encoder().encodeQuery(argument.strip());
      question = new Document("0", encoded.vectors(), Map.of(Text.BODY, argument));
      texts.check(question);
      texts.warnOfCut(encoded.cut() ? 1 : 0);
    } else {
      question = null;
    }
  }

  /** Returns whether the model can read no word of a query, whose hits would then be arbitrary. */
  public boolean isUnreadable(Document query) {
    return texts.isUnreadable(query);
  }

  /**
   * Checks every query, and returns the number of valid ones. A command calls this first, so that a
   * bad query cannot leave a partial run that looks complete.
   */
  public long count(Index index) throws IOException {
    return forEach(query -> index.validateQuery(query.vectors()));
  }

  /**
   * Returns from one to {@code max} valid queries, evenly spaced. Refuses an input that has none.
   */
  public List<Document> sample(Index index, int max) throws IOException {
    long count = count(index);
    List<Document> sample = new ArrayList<>();
    AtomicLong position = new AtomicLong();
    forEachValid(
        index,
        query -> {
          if (position.getAndIncrement() * max >= sample.size() * count) {
            sample.add(query);
          }
        });
    FlagChecks.that(!sample.isEmpty(), argument + ": holds no queries");
    return sample;
  }

  /** Runs an action on each query that is valid for the index. */
  public void forEachValid(Index index, Action action) throws IOException {
    forEach(
        query -> {
          index.validateQuery(query.vectors());
          action.on(query);
        });
  }

  /**
   * Searches for each query that the index takes, many at a time and each on one thread, and runs
   * an action on the results in the order of the queries.
   */
  public void searchAll(Index index, SearchOptions search, ResultAction action) throws IOException {
    if (question != null) {
      action.on(question, TextIndex.of(index, model.encoder()).search(argument, search));
      return;
    }
    ReadOptions options = nextPass();
    QueryBuffer buffer = new QueryBuffer(index, search);
    read(
        options,
        query -> index.validateQuery(query.vectors()),
        query -> {
          buffer.add(query);
          if (buffer.isFull()) {
            report(buffer.search(), action, options);
          }
        });
    report(buffer.search(), action, options);
  }

  private void report(List<QueryBuffer.Answer> answers, ResultAction action, ReadOptions options)
      throws IOException {
    for (QueryBuffer.Answer answer : answers) {
      try {
        action.on(answer.query(), answer.result());
      } catch (InvalidInputException e) {
        reject(answer.query(), e, options);
      }
    }
  }

  /** Runs an action on each query, and returns how many it accepted. */
  long forEach(Action action) throws IOException {
    if (question != null) {
      action.on(question);
      return 1;
    }
    return read(nextPass(), action, query -> {});
  }

  /** Returns the options for one more pass through the input. Only the first pass warns. */
  private ReadOptions nextPass() {
    Consumer<String> warnings = warned ? warning -> {} : streams::warn;
    warned = true;
    return flags
        .options()
        .onWarning(warnings)
        .skipInvalid(flags.onInvalid(refusal -> warnings.accept("skipped " + refusal.getMessage())))
        .build();
  }

  /**
   * Runs {@code check} on each query, and then {@code accept} unless the check refused the query. A
   * repeated id is refused too, because its two rankings would merge in a run.
   */
  private long read(ReadOptions options, Action check, Action accept) throws IOException {
    Set<String> ids = new HashSet<>();
    try (VectorSource source = model.open(Path.of(argument), ItemKind.QUERY, options)) {
      for (Document query = source.next(); query != null; query = source.next()) {
        try {
          if (query.id().isEmpty() || ids.contains(query.id())) {
            throw new InvalidInputException(query.id().isEmpty() ? "empty id" : "duplicate id");
          }
          check.on(query);
        } catch (InvalidInputException e) {
          reject(query, e, options);
          continue;
        }
        ids.add(query.id());
        if (source instanceof EncodedInput) {
          texts.check(query);
        }
        accept.on(query);
      }
      texts.warnOfCut(source instanceof EncodedInput encoded ? encoded.cut() : 0);
    }
    return ids.size();
  }

  /** Rejects a query under its file and its id, neither of which the index knows. */
  private void reject(Document query, InvalidInputException refusal, ReadOptions options) {
    String problem = String.valueOf(refusal.getMessage()).replaceFirst("^query: ", "");
    options.reject(
        new InvalidInputException(
            argument + ": " + ItemKind.QUERY.named(query.id()) + ": " + problem, refusal));
  }
}
