package dev.jgem.io.internal.arrays;

import dev.jgem.io.ItemKind;
import dev.jgem.io.ReadOptions;
import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.ItemReader;
import dev.jgem.io.internal.items.JoinedItemReader;
import dev.jgem.io.internal.items.ReadSettings;
import dev.jgem.io.internal.items.UsualNames;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Detects how a set of arrays stores its items, and opens the matching reader. The layouts are a
 * flat matrix with lengths, a padded three-dimensional array, one array for each item, and numbered
 * shards.
 */
public final class ArrayLayouts {
  private static final Pattern SHARD = Pattern.compile("encoding(\\d+)_float(?:16|32)");
  private static final String SHARD_LENGTHS = "doclens";

  /** The name that NumPy gives an array that was saved without one. */
  private static final Pattern UNNAMED = Pattern.compile("arr_(\\d+)");

  private final ArraySet set;
  private final ItemKind kind;
  private final ReadSettings options;
  private final Set<String> used = new HashSet<>();

  /**
   * Whether general names such as {@code lengths} and {@code ids} belong to another array of
   * vectors. For example, they belong to {@code vectors} when {@code queries} is being read.
   */
  private boolean generalNamesAreTaken;

  private ArrayLayouts(ArraySet set, ItemKind kind, ReadSettings options) {
    this.set = set;
    this.kind = kind;
    this.options = options;
  }

  /** Opens a reader that owns the set. The set's resource is closed if opening fails. */
  public static ItemReader open(ArraySet set, ItemKind kind, ReadSettings options)
      throws IOException {
    try {
      return new ArrayLayouts(set, kind, options).open();
    } catch (IOException | RuntimeException e) {
      try (var _ = set.resource()) {
        throw e;
      }
    }
  }

  private ItemReader open() throws IOException {
    List<String> shards = set.arrays().keySet().stream().filter(SHARD.asMatchPredicate()).toList();
    if (!shards.isEmpty() && options.vectors() == null && set.only() == null) {
      return withIdsAndMetadata(shards(shards), ids(kind, IdReader.NUMBERS));
    }
    List<String> matrices =
        set.names(type -> type.isFloat() && (type.rank() == 2 || type.rank() == 3));
    String vectors =
        set.only() != null
            ? set.only()
            : UsualNames.VECTORS.choose(
                set.arrays().keySet(), kind, options.vectors(), set.origin());
    if (vectors != null) {
      return openVectorArray(vectors);
    }
    if (matrices.isEmpty()) {
      throw noVectors();
    }
    boolean hasLengths =
        options.lengths() != null
            || set.arrays().keySet().stream().anyMatch(UsualNames.LENGTHS::has);
    if (matrices.size() == 1 && (hasLengths || !isOneNamedItem(matrices.getFirst()))) {
      return openVectorArray(matrices.getFirst());
    }
    if (hasLengths
        || matrices.stream().anyMatch(name -> UsualNames.VECTORS.has(name) || !isOneItem(name))) {
      throw UsualNames.VECTORS.unclear(matrices, set.origin());
    }
    return openArrayPerItem(matrices);
  }

  private boolean isOneItem(String name) {
    ArrayType type = set.get(name).type();
    return type.rank() == 2 || type.shape().getFirst() == 1;
  }

  /**
   * Returns whether an array seems to be a single item named by its id, as in a file that has one
   * array for each document and only one document.
   */
  private boolean isOneNamedItem(String name) {
    return isOneItem(name)
        && options.rows() == null
        && set.names(type -> type.isInteger() && type.rank() == 1).isEmpty()
        && !UsualNames.VECTORS.has(name)
        && !UNNAMED.matcher(name).matches();
  }

  private ItemReader openVectorArray(String name) throws IOException {
    StoredArray vectors = set.get(name);
    used.add(name);
    if (!vectors.type().isFloat() || vectors.type().rank() < 2 || vectors.type().rank() > 3) {
      throw vectors.unfit("floats of shape (tokens, dimensions) or (items, tokens, dimensions)");
    }
    // A user may index an array named for queries, or search with one named for documents. The
    // array's name then decides which lengths and ids go with it.
    ItemKind other = kind == ItemKind.QUERY ? ItemKind.DOCUMENT : ItemKind.QUERY;
    ItemKind role = UsualNames.VECTORS.isSpecialTo(other, name) ? other : kind;
    generalNamesAreTaken =
        UsualNames.VECTORS.isSpecialTo(role, name)
            && set.arrays().keySet().stream().anyMatch(UsualNames.VECTORS::isGeneral);
    StoredArray lengths = lengths(role);
    IdReader.Source ids = ids(role, IdReader.NUMBERS);
    if (vectors.type().rank() == 3) {
      used.add(PaddedArrayItems.MASK);
      warnOfUnused(vectors.type().shape().getFirst());
      return withIdsAndMetadata(
          new PaddedArrayItems(
              vectors,
              lengths,
              generalNamesAreTaken ? null : set.arrays().get(PaddedArrayItems.MASK),
              kind),
          ids);
    }
    return withIdsAndMetadata(
        lengths == null
            ? openMatrixWithoutLengths(vectors)
            : FlatArrayItems.open(vectors, lengths, kind, ids),
        ids);
  }

  /**
   * Warns about an archive's unused arrays that have a row for each item. They may be ids or a mask
   * under an unrecognised name.
   */
  private void warnOfUnused(long items) {
    List<String> unused =
        set
            .names(type -> type.rank() > 0 && type.rank() < 3 && type.shape().getFirst() == items)
            .stream()
            .filter(name -> !used.contains(name))
            .toList();
    if (set.folder() == null && !unused.isEmpty()) {
      options
          .onWarning()
          .accept(
              set.origin()
                  + ": left out "
                  + UsualNames.listed(unused)
                  + "; --ids and --lengths name arrays, and a mask must be called "
                  + PaddedArrayItems.MASK);
    }
  }

  /** Returns the names that may belong to the chosen vectors. */
  private List<String> companions(
      UsualNames usual, Collection<String> names, @Nullable String given) {
    return names.stream()
        .filter(name -> given != null || !generalNamesAreTaken || !usual.isGeneral(name))
        .toList();
  }

  private ItemReader openMatrixWithoutLengths(StoredArray vectors) throws IOException {
    List<String> integers =
        set.names(type -> type.isInteger() && type.rank() == 1).stream()
            .filter(name -> !used.contains(name) && !generalNamesAreTaken)
            .toList();
    if (options.rows() == null && (kind == ItemKind.DOCUMENT || !integers.isEmpty())) {
      vectors.checkSize();
      throw InputFiles.invalid(
          vectors.origin(),
          "is one matrix, and no lengths.npy or array \"lengths\" says where each item ends; name the lengths with --lengths"
              + (integers.isEmpty() ? "" : " (among " + UsualNames.listed(integers) + ")")
              + ", or give --rows tokens if it is one item, or --rows items if each row is one");
    }
    return PaddedArrayItems.ofMatrix(vectors, options.rows() == ReadOptions.Rows.ITEMS, kind);
  }

  private ItemReader openArrayPerItem(List<String> names) throws IOException {
    used.addAll(names);
    List<ItemReader.Source> parts = new ArrayList<>();
    for (String name : names) {
      StoredArray array = set.get(name);
      array.checkSize();
      parts.add(
          () ->
              array.type().rank() == 3
                  ? new PaddedArrayItems(array, null, null, kind)
                  : PaddedArrayItems.ofMatrix(array, false, kind));
    }
    boolean unnamed =
        IntStream.range(0, names.size()).allMatch(i -> names.get(i).equals("arr_" + i));
    IdReader.Source ids = ids(kind, unnamed ? IdReader.NUMBERS : IdReader.of(names));
    List<String> unread =
        set.names(type -> type.rank() > 0 && type.kind() != ArrayType.Kind.PICKLED).stream()
            .filter(name -> !used.contains(name))
            .toList();
    if (!unread.isEmpty()) {
      options
          .onWarning()
          .accept(
              set.origin()
                  + ": left out what is no matrix of floats: "
                  + UsualNames.listed(unread));
    }
    return withIdsAndMetadata(
        new JoinedItemReader(
            parts, FloatArrayReader.dimensions(set.get(names.getFirst())), names.size()),
        ids);
  }

  private ItemReader shards(List<String> names) throws IOException {
    List<ItemReader.Source> parts = new ArrayList<>();
    long expected = -1;
    for (String name : names) {
      Matcher shard = SHARD.matcher(name);
      String number = shard.matches() ? shard.group(1) : "";
      StoredArray lengths = set.arrays().get(SHARD_LENGTHS + number);
      if (lengths == null) {
        throw InputFiles.invalid(
            set.origin(), "has " + name + ".npy, but no " + SHARD_LENGTHS + number + ".npy");
      }
      long position = number.length() < 10 ? Long.parseLong(number) : Long.MAX_VALUE - 1;
      if (expected >= 0 && position != expected) {
        throw InputFiles.invalid(
            set.origin(),
            "lacks shard " + expected + ", without which later documents would get wrong ids");
      }
      expected = position + 1;
      used.add(SHARD_LENGTHS + number);
      parts.add(() -> FlatArrayItems.open(set.get(name), lengths, kind, IdReader.NUMBERS));
    }
    if (set.arrays().containsKey(SHARD_LENGTHS + expected)) {
      throw InputFiles.invalid(
          set.origin(), "has " + SHARD_LENGTHS + expected + ".npy, but not that shard's vectors");
    }
    return JoinedItemReader.checked(parts);
  }

  private @Nullable StoredArray lengths(ItemKind role) throws IOException {
    Path file = givenFile(options.lengths());
    if (file != null) {
      return StoredArray.ofNpy(file);
    }
    String name =
        UsualNames.LENGTHS.choose(
            companions(UsualNames.LENGTHS, set.arrays().keySet(), options.lengths()),
            role,
            options.lengths(),
            set.origin());
    if (name != null) {
      used.add(name);
    }
    return name == null ? null : set.get(name);
  }

  private IdReader.Source ids(ItemKind role, IdReader.Source otherwise) throws IOException {
    Path file = givenFile(options.ids());
    if (file != null) {
      return IdReader.ofFile(file);
    }
    List<String> names = new ArrayList<>(set.arrays().keySet());
    for (Path beside : set.folder() == null ? List.<Path>of() : InputFiles.list(set.folder())) {
      if (InputFiles.isNamed(beside, ".*\\.(txt|json)")) {
        names.add(String.valueOf(beside.getFileName()));
      }
    }
    String name =
        UsualNames.IDS.choose(
            companions(UsualNames.IDS, names, options.ids()), role, options.ids(), set.origin());
    if (name == null) {
      return otherwise;
    }
    StoredArray array = set.arrays().get(name);
    if (array == null) {
      return IdReader.ofFile(Objects.requireNonNull(set.folder()).resolve(name));
    }
    used.add(name);
    if (array.type().kind() == ArrayType.Kind.PICKLED && options.ids() == null) {
      options
          .onWarning()
          .accept(
              array.origin()
                  + " is pickled, and is never loaded, so the ids are "
                  + (otherwise.equals(IdReader.NUMBERS) ? "0, 1, 2..." : "the arrays' names")
                  + "; save them as np.array(ids, dtype=str), or give --ids FILE");
      return otherwise;
    }
    return IdReader.of(array);
  }

  /**
   * Returns the file that an option names, or null if the option is unset, names an array of the
   * set, or names no existing file.
   */
  private @Nullable Path givenFile(@Nullable String given) {
    if (given == null || set.arrays().containsKey(given)) {
      return null;
    }
    Path beside = set.folder() == null ? Path.of(given) : set.folder().resolve(given);
    return Files.exists(beside) ? beside : Files.exists(Path.of(given)) ? Path.of(given) : null;
  }

  private ItemReader withIdsAndMetadata(ItemReader items, IdReader.Source ids) throws IOException {
    Path metadata =
        kind == ItemKind.DOCUMENT && set.folder() != null
            ? set.folder().resolve(UsualNames.METADATA_FILE)
            : null;
    return LabelledItems.open(items, ids, metadata, set.resource());
  }

  private RuntimeException noVectors() {
    List<String> pickled = set.names(type -> type.kind() == ArrayType.Kind.PICKLED);
    if (!pickled.isEmpty()) {
      return InputFiles.pickled(set.get(pickled.getFirst()).origin());
    }
    if (set.folder() != null && set.arrays().keySet().stream().anyMatch(UsualNames.LENGTHS::has)) {
      return InputFiles.invalid(set.folder().resolve(UsualNames.VECTORS_FILE), "no such file");
    }
    List<String> present =
        set.arrays().keySet().stream()
            .map(name -> name + ": " + set.get(name).type().describe())
            .toList();
    return InputFiles.invalid(
        set.origin(), "has no matrix of floats; it has " + UsualNames.listed(present));
  }
}
