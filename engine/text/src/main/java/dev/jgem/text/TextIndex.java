package dev.jgem.text;

import dev.jgem.Batch;
import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.IndexOptions;
import dev.jgem.InvalidInputException;
import dev.jgem.SearchOptions;
import dev.jgem.SearchResult;
import dev.jgem.io.Input;
import dev.jgem.io.ItemKind;
import dev.jgem.io.ReadOptions;
import dev.jgem.io.Text;
import dev.jgem.io.VectorSource;
import dev.jgem.text.internal.PassageBatch;
import dev.jgem.text.internal.PassageRoot;
import dev.jgem.text.internal.QueryWords;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * An index of texts together with the model that encodes them. A text is split into passages that
 * the model reads whole, and adding a source again replaces all of its passages in one durable
 * write. Any thread may call any method.
 *
 * {@snippet :
 * try (TextIndex notes = TextIndex.openOrCreate(Path.of("idx"))) {
 *   notes.add("cats", "Cats purr when they are content.");
 *   notes.addFile(Path.of("manual.pdf"));
 *   notes.search("why do cats purr?", 3).hits().forEach(System.out::println);
 * }
 * }
 *
 * <p>A hit's metadata has the passage's words in the field {@value Text#BODY}. The field {@value
 * Text#PARENT} holds the id of an added text, and {@value Text#PATH} the path of an added file.
 */
public final class TextIndex implements Closeable {
  private final Index index;
  private final TextEncoder model;
  private final boolean ownsBoth;

  private TextIndex(Index index, TextEncoder model, boolean ownsBoth) {
    this.index = index;
    this.model = model;
    this.ownsBoth = ownsBoth;
  }

  /**
   * Opens the index in a folder for writing, with the model that it records. If there is no index,
   * this creates one for the {@link TextEncoder#builtIn() built-in model}.
   *
   * @throws InvalidInputException if the index records no model, or the model has moved or changed
   * @throws dev.jgem.IndexLockedException if another writer is using the folder
   */
  public static TextIndex openOrCreate(Path folder) throws IOException {
    return open(folder, null);
  }

  /**
   * Opens or creates an index for the model in a folder, which {@link TextEncoder#load} describes.
   *
   * @throws InvalidInputException if the model is invalid, or the index records another one
   * @throws dev.jgem.IndexLockedException if another writer is using the folder
   */
  public static TextIndex openOrCreate(Path folder, Path modelFolder) throws IOException {
    return open(folder, Objects.requireNonNull(modelFolder, "modelFolder"));
  }

  private static TextIndex open(Path folder, @Nullable Path modelFolder) throws IOException {
    Index index = null;
    TextEncoder model = null;
    try {
      index = existing(folder);
      boolean isNew =
          index == null
              || (index.info().documents() == 0
                  && !index.properties().containsKey(TextEncoder.MODEL_PROPERTY));
      if (index == null || isNew) {
        model = modelFolder == null ? TextEncoder.builtIn() : TextEncoder.load(modelFolder);
      } else {
        model = modelFolder == null ? TextEncoder.of(index) : TextEncoder.of(index, modelFolder);
      }
      if (index == null) {
        index = Index.openOrCreate(folder, model.dimensions(), IndexOptions.defaults());
      }
      model.checkFor(index);
      TextIndex opened = new TextIndex(index, model, true);
      if (isNew) {
        opened.add(List.of());
      }
      return opened;
    } catch (IOException | RuntimeException | Error e) {
      try (TextEncoder _ = model;
          Index _ = index) {
        throw e;
      }
    }
  }

  private static @Nullable Index existing(Path folder) throws IOException {
    try {
      return Index.openForWriting(folder);
    } catch (NoSuchFileException noIndex) {
      return null;
    }
  }

  /**
   * Joins an open index and a loaded model, for other options, a read-only index, or one model for
   * many indexes. Closing the result closes neither.
   *
   * @throws InvalidInputException if the index records another model or has different dimensions
   */
  public static TextIndex of(Index index, TextEncoder model) {
    model.checkFor(index);
    return new TextIndex(index, model, false);
  }

  /** Returns the underlying index, for everything else that an index can do. */
  public Index index() {
    return index;
  }

  /** Returns the model. */
  public TextEncoder model() {
    return model;
  }

  /**
   * Adds a text without other fields, as {@link #add(List)} does.
   *
   * @return the number of its passages
   */
  public int add(String id, String text) throws IOException {
    return add(List.of(new Text(id, Map.of(Text.BODY, text))));
  }

  /**
   * Adds texts with their fields, all or none, in place of any earlier texts with their ids. They
   * are encoded on the calling thread before the write begins, so other writes need not wait.
   *
   * @return the number of their passages
   * @throws InvalidInputException if a text has no words, its id or fields cannot be stored, or two
   *     have the same id
   */
  public int add(List<Text> texts) throws IOException {
    List<Document> passages = new ArrayList<>();
    Set<String> ids = new HashSet<>();
    for (Text text : texts) {
      if (text.content().isBlank() || !ids.add(text.id())) {
        throw new InvalidInputException(
            ItemKind.DOCUMENT.named(text.id())
                + (text.content().isBlank() ? " has no text" : " is given twice"));
      }
      for (Text passage : model.split(text)) {
        passages.add(
            new Document(
                passage.id(), model.encodeDocument(passage.content()).vectors(), passage.fields()));
      }
    }
    try (Batch batch = index.batch()) {
      PassageBatch write = new PassageBatch(index, batch, properties());
      for (Document passage : passages) {
        write.add(PassageBatch.pooled(passage, write.pool));
      }
      write.commit(List.of());
    }
    return passages.size();
  }

  /**
   * Adds a file or a folder, all or none, in place of its earlier passages. It may be anything that
   * {@link Input} reads as text: documents such as PDF, or records such as CSV. It is encoded on
   * all cores while other writes wait. Whatever is left out or guessed at is logged as a warning.
   *
   * @return the number of its passages
   * @throws InvalidInputException if the input is missing or malformed, holds vectors, or has
   *     records without ids, which could not be told from those of another file
   */
  public int addFile(Path path) throws IOException {
    try (Batch batch = index.batch()) {
      PassageRoot root =
          PassageRoot.forAdding(
              index,
              path,
              ReadOptions.builder(),
              warning -> System.getLogger("dev.jgem").log(System.Logger.Level.WARNING, warning));
      ReadOptions.Builder reading = ReadOptions.builder();
      Optional.ofNullable(root.folder()).ifPresent(reading::root);
      ReadOptions options = reading.build();
      try (Input input = Input.open(path, ItemKind.DOCUMENT, options);
          VectorSource passages =
              EncodedInput.splitting(
                  input, options, model, Runtime.getRuntime().availableProcessors())) {
        if (!input.isText() || input.summary().madeUpIds()) {
          throw new InvalidInputException(
              path
                  + (input.isText()
                      ? ": its records have no ids; give them a field named id"
                      : ": holds vectors, and text is needed here"));
        }
        PassageBatch write = new PassageBatch(index, batch, properties());
        int count = 0;
        for (Document passage = passages.next(); passage != null; passage = passages.next()) {
          write.add(PassageBatch.pooled(passage, write.pool));
          count++;
        }
        List<String> files = input.summary().files();
        if (!files.isEmpty()) {
          write.setProperties(root.properties(path));
        }
        write.commit(files);
        return count;
      }
    }
  }

  private Map<String, String> properties() {
    Map<String, String> properties = new TreeMap<>(model.properties());
    properties.put(PassageBatch.SPLIT_PROPERTY, "true");
    return properties;
  }

  /**
   * Deletes the passages of a source.
   *
   * @param source the id of a text, or the path of a file as its hits show it
   * @return the number of passages that were deleted
   */
  public int delete(String source) throws IOException {
    try (Batch batch = index.batch()) {
      Set<String> ids = PassageBatch.passagesOf(index, List.of(source), List.of(source));
      for (String id : ids) {
        batch.delete(id);
      }
      batch.commit();
      return ids.size();
    }
  }

  /** Searches for the best {@code k} passages, with their metadata. */
  public SearchResult search(String query, int k) {
    return search(query, SearchOptions.builder().k(k).includeMetadata(true).build());
  }

  /**
   * Searches for a query. The hits have their words only if the options include metadata. A query
   * of which the model can read no word has no hits, since any would be arbitrary.
   *
   * @throws InvalidInputException if the query is blank
   */
  public SearchResult search(String query, SearchOptions options) {
    if (query.isBlank()) {
      throw new InvalidInputException("the question is empty");
    }
    EncodedText encoded = model.encodeQuery(query.strip());
    SearchResult result = index.search(encoded.vectors(), options);
    return QueryWords.areUnreadable(query, encoded, model)
        ? new SearchResult(List.of(), result.partial(), result.stats())
        : result;
  }

  /** Closes the index and the model, unless the caller gave them. No thread may use it then. */
  @Override
  public void close() {
    if (ownsBoth) {
      try (model) {
        index.close();
      }
    }
  }

  /** Names the index and the model, for logs. */
  @Override
  public String toString() {
    return "TextIndex[" + index + ", " + model + "]";
  }
}
