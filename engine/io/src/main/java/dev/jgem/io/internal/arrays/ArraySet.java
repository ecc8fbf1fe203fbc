package dev.jgem.io.internal.arrays;

import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.UsualNames;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Named arrays: the npy files of a folder, or the members of an npz or safetensors file.
 *
 * @param folder where files of ids and metadata may lie, or null
 * @param only the array that the user pointed at, or null
 * @param resource what the arrays are read through
 */
public record ArraySet(
    String origin,
    Map<String, StoredArray> arrays,
    @Nullable Path folder,
    @Nullable String only,
    Closeable resource) {
  private static final String NPY = ".npy";

  public static ArraySet ofFolder(Path folder) throws IOException {
    return new ArraySet(folder.toString(), npyFiles(folder, name -> true), folder, null, () -> {});
  }

  /**
   * A file with a usual name belongs with the lengths and ids beside it. Any other stands alone.
   */
  public static ArraySet ofFile(Path file) throws IOException {
    String name = stem(file);
    Path folder = Objects.requireNonNullElse(file.getParent(), Path.of(""));
    boolean usual = UsualNames.VECTORS.has(name);
    Map<String, StoredArray> arrays =
        usual
            ? npyFiles(
                folder,
                other ->
                    UsualNames.VECTORS.isGeneral(other)
                        || UsualNames.LENGTHS.has(other)
                        || UsualNames.IDS.has(other)
                        || other.equals(PaddedArrayItems.MASK))
            : new LinkedHashMap<>();
    arrays.put(name, StoredArray.ofNpy(file));
    return new ArraySet(file.toString(), arrays, usual ? folder : null, name, () -> {});
  }

  private static Map<String, StoredArray> npyFiles(Path folder, Predicate<String> wanted)
      throws IOException {
    Map<String, StoredArray> arrays = new LinkedHashMap<>();
    for (Path file : InputFiles.list(folder)) {
      if (file.toString().endsWith(NPY) && wanted.test(stem(file)) && !Files.isDirectory(file)) {
        arrays.put(stem(file), StoredArray.ofNpy(file));
      }
    }
    return arrays;
  }

  static String stem(String name) {
    return name.endsWith(NPY) ? name.substring(0, name.length() - NPY.length()) : name;
  }

  private static String stem(Path file) {
    return stem(String.valueOf(file.getFileName()));
  }

  StoredArray get(String name) {
    return Objects.requireNonNull(arrays.get(name));
  }

  List<String> names(Predicate<ArrayType> which) {
    return arrays.keySet().stream().filter(name -> which.test(get(name).type())).toList();
  }
}
