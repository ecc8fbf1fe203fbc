package dev.jgem.io.internal.arrays;

import dev.jgem.InvalidInputException;
import dev.jgem.io.ItemKind;
import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.ReadLog;
import dev.jgem.io.internal.items.ReadSettings;
import dev.jgem.io.internal.items.UsualNames;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds the lengths, the mask and the ids that belong to one array of vectors, in a set that may
 * also hold the other kind of item with its own.
 */
final class CompanionArrays {
  /** Names that mean ids only if nothing has a usual name, and if there is one for each item. */
  private static final Pattern OTHER_IDS =
      Pattern.compile(
          "(?i)((doc|document|file|page|image|query)_?)?(names?|keys?|paths?|files|u?uids?)(\\.txt|\\.json)?|(?!token|input)\\w+_ids");

  private final ArraySet set;
  private final ReadSettings options;
  private final Set<String> used;
  private final @Nullable String vectors;

  /**
   * The kind of item that the vectors' name stands for. A user may index an array that is named for
   * queries, or search with one that is named for documents.
   */
  private final ItemKind role;

  private final ItemKind otherRole;

  /**
   * Creates a finder for the array {@code vectors}, or, if that is null, for items that lie in
   * several arrays.
   *
   * @param used the names of the arrays that are read, to which the companions are added
   */
  CompanionArrays(
      ArraySet set,
      @Nullable String vectors,
      ItemKind kind,
      ReadSettings options,
      Set<String> used) {
    this.set = set;
    this.vectors = vectors;
    this.options = options;
    this.used = used;
    role =
        vectors != null && UsualNames.VECTORS.isSpecialTo(opposite(kind), vectors)
            ? opposite(kind)
            : kind;
    otherRole = opposite(role);
  }

  private static ItemKind opposite(ItemKind kind) {
    return kind == ItemKind.QUERY ? ItemKind.DOCUMENT : ItemKind.QUERY;
  }

  /**
   * Returns whether a general name such as {@code lengths} belongs to other vectors. It belongs to
   * {@code vectors} rather than to {@code docs}, and to {@code docs} rather than to {@code
   * queries}, unless the documents have a name of their own.
   */
  boolean isGeneralNameTaken(UsualNames usual) {
    if (vectors == null || !UsualNames.VECTORS.isSpecialTo(role, vectors)) {
      return false;
    }
    Set<String> names = set.arrays().keySet();
    return names.stream().anyMatch(UsualNames.VECTORS::isGeneral)
        || (role == ItemKind.QUERY
            && names.stream().anyMatch(name -> UsualNames.VECTORS.isSpecialTo(otherRole, name))
            && names.stream().noneMatch(name -> usual.isSpecialTo(otherRole, name)));
  }

  private @Nullable String choose(
      UsualNames usual, Collection<String> names, @Nullable String given) {
    boolean taken = given == null && isGeneralNameTaken(usual);
    return usual.choose(
        names.stream().filter(name -> !taken || !usual.isGeneral(name)).toList(),
        role,
        given,
        set.origin());
  }

  @Nullable StoredArray lengths() throws IOException {
    Path file = givenFile(options.lengths());
    String name =
        file != null
            ? file.toString()
            : choose(UsualNames.LENGTHS, set.arrays().keySet(), options.lengths());
    if (name == null) {
      return null;
    }
    options.log().tookNamed(ReadLog.Part.LENGTHS, name);
    return file != null ? StoredArray.ofNpy(file) : use(name);
  }

  private StoredArray use(String name) {
    used.add(name);
    return set.get(name);
  }

  /**
   * Returns the mask of a padded array, or null. Without a mask or lengths, an unused array of a
   * mask's shape is refused, because ignoring a mask would index the padding.
   */
  @Nullable PaddingMask mask(ArrayType padded, boolean hasLengths) throws IOException {
    String given = options.mask();
    if (ReadSettings.NONE.equals(given) && !set.arrays().containsKey(given)) {
      return null;
    }
    Path file = givenFile(given);
    if (file != null) {
      return new PaddingMask(
          String.valueOf(file.getFileName()), StoredArray.ofNpy(file), padded, options.log());
    }
    String name =
        given != null ? choose(UsualNames.MASK, set.arrays().keySet(), given) : usualMask(padded);
    if (name != null) {
      return new PaddingMask(name, use(name), padded, options.log());
    }
    List<String> suspects =
        unused(type -> PaddingMask.fits(type, padded)).stream()
            .filter(other -> !UsualNames.MASK.isGeneral(other))
            .toList();
    // If the user chose among several padded arrays of one shape, the suspects may be another's.
    boolean wasChosen =
        options.vectors() != null
            && set.names(type -> type.holdsVectors() && type.shape().equals(padded.shape())).size()
                > 1;
    if (!suspects.isEmpty() && !hasLengths && !wasChosen) {
      throw InputFiles.invalid(
          set.origin(),
          "%s has a value for each token of \"%s\", and may tell tokens from padding; name the mask with --mask NAME, or give --mask none"
              .formatted(UsualNames.listed(suspects), vectors));
    }
    return null;
  }

  private @Nullable String usualMask(ArrayType padded) {
    List<String> found =
        set.arrays().keySet().stream()
            .filter(name -> PaddingMask.isNamedAfter(String.valueOf(vectors), name))
            .toList();
    if (found.isEmpty()) {
      found =
          set.arrays().keySet().stream()
              .filter(name -> UsualNames.MASK.isSpecialTo(role, name))
              .toList();
    }
    if (found.isEmpty()) {
      found =
          set.arrays().keySet().stream()
              .filter(name -> UsualNames.MASK.isGeneral(name) && !isOthersMask(name, padded))
              .toList();
    }
    if (found.size() > 1 && !found.contains("attention_mask")) {
      throw UsualNames.MASK.unclear(found, set.origin());
    }
    return found.size() > 1 ? "attention_mask" : found.stream().findFirst().orElse(null);
  }

  /**
   * A mask with a general name belongs to the vectors that it fits, and by name if it fits both.
   */
  private boolean isOthersMask(String name, ArrayType padded) {
    ArrayType mask = set.get(name).type();
    boolean fitsOthers =
        set.names(type -> type.holdsVectors() && PaddingMask.fits(mask, type)).stream()
            .anyMatch(other -> !other.equals(vectors) && !other.equals(name));
    return fitsOthers && (!PaddingMask.fits(mask, padded) || isGeneralNameTaken(UsualNames.MASK));
  }

  /**
   * Returns the ids.
   *
   * @param items the number of items, or -1 if it is not known yet
   */
  IdReader.Source ids(long items, IdReader.Source otherwise) throws IOException {
    if (ReadSettings.NONE.equals(options.ids()) && !set.arrays().containsKey(ReadSettings.NONE)) {
      return IdReader.NUMBERS;
    }
    Path file = givenFile(options.ids());
    if (file != null) {
      options.log().tookNamed(ReadLog.Part.IDS, file.toString());
      return IdReader.ofFile(file, options);
    }
    List<String> names = new ArrayList<>(set.arrays().keySet());
    for (Path beside : set.folder() == null ? List.<Path>of() : InputFiles.list(set.folder())) {
      if (InputFiles.isNamed(beside, ".*\\.(txt|json)")) {
        names.add(String.valueOf(beside.getFileName()));
      }
    }
    String name = choose(UsualNames.IDS, names, options.ids());
    name = name == null ? otherIds(names, items) : name;
    if (name == null) {
      return otherwise;
    }
    StoredArray array = set.arrays().containsKey(name) ? use(name) : null;
    if (array != null && isPickled(name) && options.ids() == null) {
      options
          .log()
          .warn(
              array.origin()
                  + " is pickled, and is never loaded, so the ids are "
                  + (otherwise.equals(IdReader.NUMBERS) ? "0, 1, 2..." : "the arrays' names")
                  + "; save them as np.array(ids, dtype=str), or give --ids FILE");
      return otherwise;
    }
    options.log().tookNamed(ReadLog.Part.IDS, name);
    return source(name);
  }

  private @Nullable String otherIds(List<String> names, long items) throws IOException {
    List<String> perItem =
        unused(
            type ->
                (type.isStrings() || type.kind() == ArrayType.Kind.PICKLED)
                    && type.shape().equals(List.of(items)));
    List<String> found =
        names.stream()
            .filter(name -> OTHER_IDS.matcher(name).matches() && !isForOtherRole(name))
            .filter(name -> perItem.contains(name) || !set.arrays().containsKey(name))
            .filter(name -> !isGeneralNameTaken(UsualNames.IDS) || name.startsWith("query"))
            .toList();
    for (String name : found) {
      if (isPickled(name) || areIds(name, items)) {
        return name;
      }
    }
    return null;
  }

  private boolean isPickled(String name) {
    return set.arrays().containsKey(name) && set.get(name).type().kind() == ArrayType.Kind.PICKLED;
  }

  /** Returns whether an array or a file has a distinct value for each item. */
  private boolean areIds(String name, long items) throws IOException {
    Set<String> seen = new HashSet<>();
    try (IdReader ids = source(name).open(items)) {
      while (seen.size() < items && seen.add(ids.next())) {
        // The first repeat ends the loop.
      }
      return seen.size() == items;
    } catch (InvalidInputException otherCount) {
      return false;
    }
  }

  private IdReader.Source source(String name) throws IOException {
    return set.arrays().containsKey(name)
        ? IdReader.of(set.get(name))
        : IdReader.ofFile(Objects.requireNonNull(set.folder()).resolve(name), options);
  }

  /** Returns the arrays of some type that are not read, and are not the other kind's. */
  List<String> unused(Predicate<ArrayType> which) {
    return set.names(which).stream()
        .filter(name -> !used.contains(name) && !isForOtherRole(name))
        .toList();
  }

  private boolean isForOtherRole(String name) {
    return Arrays.stream(UsualNames.values()).anyMatch(usual -> usual.isSpecialTo(otherRole, name))
        || name.matches(
            otherRole == ItemKind.QUERY ? "(q|query|queries)_.*" : "(d|docs?|documents?)_.*");
  }

  /** Warns about unused arrays with a row for each item, which may be ids under an unusual name. */
  void warnOfUnused(long items) {
    List<String> unused =
        unused(type -> type.rank() > 0 && type.rank() < 3 && type.shape().getFirst() == items)
            .stream()
            .filter(
                name ->
                    Arrays.stream(UsualNames.values())
                        .noneMatch(usual -> usual.isGeneral(name) && isGeneralNameTaken(usual)))
            .toList();
    if (!unused.isEmpty()) {
      options.log().leftOut("arrays", unused.size());
      options
          .log()
          .warn(
              set.origin()
                  + ": left out "
                  + UsualNames.listed(unused)
                  + "; --ids, --lengths and --mask name arrays");
    }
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
}
