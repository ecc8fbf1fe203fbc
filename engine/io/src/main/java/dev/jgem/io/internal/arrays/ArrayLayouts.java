package dev.jgem.io.internal.arrays;

import dev.jgem.io.ItemKind;
import dev.jgem.io.ReadOptions;
import dev.jgem.io.internal.items.ByteHints;
import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.ItemReader;
import dev.jgem.io.internal.items.JoinedItemReader;
import dev.jgem.io.internal.items.ReadLog;
import dev.jgem.io.internal.items.ReadSettings;
import dev.jgem.io.internal.items.UsualNames;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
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
  private static final int SAMPLED_BYTES = 1 << 13;
  private static final String SHARD_LENGTHS = "doclens";

  /** The name that NumPy gives an array that was saved without one. */
  private static final Pattern UNNAMED = Pattern.compile("arr_(\\d+)");

  private final ArraySet set;
  private final ItemKind kind;
  private final ReadSettings options;
  private final Set<String> used = new HashSet<>();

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
      options.log().took(ReadLog.Part.VECTORS, shards.size() + " shards");
      return withIdsAndMetadata(shards(shards), companions(null).ids(-1, IdReader.NUMBERS), false);
    }
    List<String> matrices = matrices();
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

  /** Returns the arrays that may hold vectors. Bytes count only if there are no floats. */
  private List<String> matrices() {
    List<String> all =
        set.names(type -> type.holdsVectors() && (type.rank() == 2 || type.rank() == 3)).stream()
            .filter(name -> !UsualNames.MASK.has(name) && !name.equals(options.mask()))
            .toList();
    List<String> floats = all.stream().filter(name -> set.get(name).type().isFloat()).toList();
    return floats.isEmpty() ? all : floats;
  }

  private CompanionArrays companions(@Nullable String vectors) {
    return new CompanionArrays(set, vectors, kind, options, used);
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
    ArrayType type = vectors.type();
    if (!type.holdsVectors() || type.rank() < 2 || type.rank() > 3) {
      throw vectors.unfit(
          "floats or bytes of shape (tokens, dimensions) or (items, tokens, dimensions)");
    }
    options.log().tookNamed(ReadLog.Part.VECTORS, name);
    CompanionArrays companions = companions(name);
    StoredArray lengths = companions.lengths();
    boolean padded = type.rank() == 3;
    boolean hasRowPerItem = padded || (lengths == null && options.rows() == ReadOptions.Rows.ITEMS);
    long count =
        hasRowPerItem
            ? type.shape().getFirst()
            : lengths == null || lengths.type().rank() == 0
                ? -1
                : lengths.type().shape().getFirst();
    IdReader.Source ids = companions.ids(count, IdReader.NUMBERS);
    // None of these readers opens its arrays before the first item is read.
    ItemReader items =
        padded
            ? new PaddedArrayItems(vectors, lengths, companions.mask(type, lengths != null), kind)
            : lengths == null
                ? openMatrixWithoutLengths(vectors, companions)
                : FlatArrayItems.open(vectors, lengths, kind, ids);
    checkBytes(vectors);
    companions.warnOfUnused(count);
    return withIdsAndMetadata(items, ids, padded);
  }

  private void checkBytes(StoredArray array) throws IOException {
    if (array.type().isBytes()) {
      try (IntegerArrayReader values = new IntegerArrayReader(array)) {
        int[] sample = new int[(int) Math.min(SAMPLED_BYTES, values.size)];
        for (int i = 0; i < sample.length; i++) {
          sample[i] = (int) values.next();
        }
        ByteHints.check(
            array.origin(),
            sample,
            array.type().kind() == ArrayType.Kind.UNSIGNED,
            array.type().shape().getLast(),
            options);
      }
    }
  }

  private ItemReader openMatrixWithoutLengths(StoredArray vectors, CompanionArrays companions) {
    List<String> integers =
        companions.isGeneralNameTaken(UsualNames.LENGTHS)
            ? List.of()
            : companions.unused(type -> type.isInteger() && type.rank() == 1);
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
    IdReader.Source byName = IdReader.of(names);
    IdReader.Source ids = companions(null).ids(names.size(), unnamed ? IdReader.NUMBERS : byName);
    options.log().took(ReadLog.Part.VECTORS, "one array for each item");
    if (ids.equals(byName)) {
      options.log().took(ReadLog.Part.IDS, "the arrays' names");
    }
    checkBytes(set.get(names.getFirst()));
    List<String> unread =
        set.names(type -> type.rank() > 0 && type.kind() != ArrayType.Kind.PICKLED).stream()
            .filter(name -> !used.contains(name))
            .toList();
    if (!unread.isEmpty()) {
      options.log().leftOut("arrays", unread.size());
      options
          .log()
          .warn(
              set.origin()
                  + ": left out what is no matrix of floats: "
                  + UsualNames.listed(unread));
    }
    return withIdsAndMetadata(
        new JoinedItemReader(
            parts, FloatArrayReader.dimensions(set.get(names.getFirst())), names.size()),
        ids,
        false);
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

  private ItemReader withIdsAndMetadata(ItemReader items, IdReader.Source ids, boolean padded)
      throws IOException {
    Path metadata =
        kind == ItemKind.DOCUMENT && set.folder() != null
            ? set.folder().resolve(UsualNames.METADATA_FILE)
            : null;
    return LabelledItems.open(
        options.bytes().decode(items, padded), ids, metadata, set.resource(), options);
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
        set.origin(), "has no matrix of floats or bytes; it has " + UsualNames.listed(present));
  }
}
