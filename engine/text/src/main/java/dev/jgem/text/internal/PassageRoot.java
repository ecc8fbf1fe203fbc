package dev.jgem.text.internal;

import dev.jgem.Filter;
import dev.jgem.Index;
import dev.jgem.io.Input;
import dev.jgem.io.ItemKind;
import dev.jgem.io.ReadOptions;
import dev.jgem.io.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the folder to which the paths in an index's passage ids are relative. That is the first
 * folder that the index read, so another folder's ids start with the way from there, as in {@code
 * ../search/README.md#1}, and two folders never share an id.
 *
 * @param folder the root for an input, or null to take the input's own folder
 * @param isNew whether the index should record the input's root from now on
 */
public record PassageRoot(@Nullable Path folder, boolean isNew) {
  /** The index property that holds the root. */
  public static final String PROPERTY = "text.folder";

  private static final int COMPARED_FILES = 100;
  private static final double MIN_SHARED_WORDS = 0.7;

  /** The root of a new index's input. */
  public static final PassageRoot FIRST = new PassageRoot(null, true);

  /**
   * Returns the root for adding an input to an index. The index may not know its first folder,
   * because release 1.0.0 made it or the folder has moved. The input is then taken for that folder
   * unless its files would replace passages that have nothing in common with them.
   */
  public static PassageRoot forAdding(
      Index index, Path input, ReadOptions.Builder options, Consumer<String> onWarning)
      throws IOException {
    String stored = index.properties().get(PROPERTY);
    if (stored != null && Files.isDirectory(Path.of(stored))) {
      return new PassageRoot(Path.of(stored), false);
    }
    if (index.count(Filter.exists(Text.PATH)) == 0) {
      return FIRST;
    }
    Map<String, Set<String>> wordsOfFiles = new HashMap<>();
    try (Input texts =
        Input.open(
            input, ItemKind.DOCUMENT, options.onWarning(_ -> {}).skipInvalid(_ -> {}).build())) {
      for (Text text = texts.isText() ? texts.nextText() : null;
          text != null && isPassage(text.id(), text.fields());
          text = texts.nextText()) {
        String path = String.valueOf(text.fields().get(Text.PATH));
        if (wordsOfFiles.containsKey(path)
            || (wordsOfFiles.size() < COMPARED_FILES && index.contains(text.id()))) {
          wordsOfFiles.computeIfAbsent(path, _ -> new HashSet<>()).addAll(words(text));
        }
      }
    }
    long alike =
        wordsOfFiles.entrySet().stream()
            .filter(file -> resemblesStored(index, file.getKey(), file.getValue()))
            .count();
    if (wordsOfFiles.isEmpty() || 2 * alike > wordsOfFiles.size()) {
      return new PassageRoot(null, false);
    }
    onWarning.accept(
        "%s: its files have the names of other files in the index, so their ids start with their whole paths; if they are new versions of those, add them with --root %s"
            .formatted(input, folderOf(input)));
    return new PassageRoot(folderOf(input).getRoot(), false);
  }

  /** Returns whether a document's id is made of its file's path, as a passage's is. */
  static boolean isPassage(String id, Map<String, Object> fields) {
    return fields.get(Text.PATH) instanceof String path && id.startsWith(path + "#");
  }

  /**
   * Returns whether most words of the shorter version of a file are in the other, as after an edit.
   */
  private static boolean resemblesStored(Index index, String path, Set<String> words) {
    Set<String> stored = new HashSet<>();
    for (String id : index.ids(Filter.equalTo(Text.PATH, path), 0, Integer.MAX_VALUE)) {
      stored.addAll(words(new Text(id, index.metadata(id).orElse(Map.of()))));
    }
    return words.stream().filter(stored::contains).count()
        > MIN_SHARED_WORDS * Math.min(words.size(), stored.size());
  }

  private static List<String> words(Text text) {
    return List.of(text.content().split("\\s+", -1));
  }

  /** Returns the property that records this root, or no property if there is nothing to record. */
  public Map<String, String> properties(Path input) throws IOException {
    return isNew
        ? Map.of(
            PROPERTY,
            (folder == null ? folderOf(input) : folder.toAbsolutePath().normalize()).toString())
        : Map.of();
  }

  private static Path folderOf(Path input) throws IOException {
    return (Files.isDirectory(input)
            ? input
            : Objects.requireNonNull(input.toAbsolutePath().getParent()))
        .toRealPath();
  }
}
