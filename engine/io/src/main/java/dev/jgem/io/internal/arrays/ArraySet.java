package dev.jgem.io.internal.arrays;

import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.UsualNames;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A set of named arrays: the npy files of a folder, or the members of an npz or safetensors file.
 *
 * @param folder the folder in which to look for id and metadata files, or null
 * @param only the name of the array whose file the user gave as the input, or null
 * @param resource the open archive, if any, to close once the arrays have been read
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
   * Returns the set for one npy file. If the file has a usual name for vectors, the set includes
   * the arrays with usual names in the same folder. Otherwise it includes only a mask that is named
   * after the file.
   */
  public static ArraySet ofFile(Path file) throws IOException {
    String name = stem(file);
    Path folder = Objects.requireNonNullElse(file.getParent(), Path.of(""));
    boolean usual = UsualNames.VECTORS.has(name);
    Map<String, StoredArray> arrays =
        npyFiles(
            folder,
            other ->
                PaddingMask.isNamedAfter(name, other)
                    || (usual
                        && Arrays.stream(UsualNames.values()).anyMatch(names -> names.has(other))));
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
