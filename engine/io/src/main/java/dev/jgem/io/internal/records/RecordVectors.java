package dev.jgem.io.internal.records;

import dev.jgem.TokenVectors;
import dev.jgem.io.internal.items.RawItem;
import dev.jgem.io.internal.items.ReadLog;
import dev.jgem.io.internal.items.ReadSettings;
import dev.jgem.io.internal.items.UsualNames;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Completes a record's vectors from its other values: a flat list with its shape, or a mask. */
public final class RecordVectors {
  private static final Pattern SHAPE = Pattern.compile("(?i)(\\w+_)?shape");

  private RecordVectors() {}

  /** Returns whether a column of this name may hold the shape of a flat list of vectors. */
  public static boolean isShape(String name) {
    return SHAPE.matcher(name).matches();
  }

  /** Returns whether a column of this name is meant to hold the vectors. */
  public static boolean isVectors(String name, ReadSettings settings) {
    return settings.vectors() == null
        ? UsualNames.VECTORS.has(name)
        : name.equals(settings.vectors());
  }

  /** Returns the item with its final vectors, and without the values that went into them. */
  static RawItem complete(RawItem item, ReadSettings settings) {
    boolean hasLists = item.fields().values().stream().anyMatch(value -> value instanceof List<?>);
    if (item.problem() != null || (!hasLists && settings.mask() == null)) {
      return item;
    }
    Map<String, Object> values = new LinkedHashMap<>(item.fields());
    RawItem completed = item.named(item.id(), values);
    if (item.vectors() == null) {
      completed = fromFlatList(completed, values, settings);
    }
    return applyMask(completed, values, settings);
  }

  private static RawItem fromFlatList(
      RawItem item, Map<String, Object> values, ReadSettings settings) {
    String name = firstList(values, key -> isVectors(key, settings));
    if (name == null || !(values.get(name) instanceof List<?> flat)) {
      return item;
    }
    if (flat.isEmpty()) {
      return item.withProblem("is empty: it has no tokens");
    }
    String ownShape = firstList(values, key -> key.equalsIgnoreCase(name + "_shape"));
    String shapeName = ownShape != null ? ownShape : firstList(values, RecordVectors::isShape);
    if (shapeName == null || !(values.remove(shapeName) instanceof List<?> shape)) {
      values.put(
          name,
          new RawValues.Unusable("is one flat list, with no \"shape\" to cut it into tokens"));
      return item;
    }
    values.remove(name);
    settings.log().tookNamed(ReadLog.Part.VECTORS, name);
    double size =
        shape.stream()
            .mapToDouble(axis -> ((Number) axis).doubleValue())
            .reduce(1, (a, b) -> a * b);
    long dimensions = shape.isEmpty() ? 0 : ((Number) shape.getLast()).longValue();
    if (size != flat.size()
        || dimensions < 1
        || dimensions > TokenVectors.MAX_DIMENSIONS
        || flat.size() % dimensions != 0) {
      return item.withProblem(
          "has " + flat.size() + " numbers, which do not give vectors of the shape " + shape);
    }
    return item.withVectors(TokenVectors.ofFlat(floats(flat), (int) dimensions));
  }

  private static RawItem applyMask(
      RawItem item, Map<String, Object> values, ReadSettings settings) {
    TokenVectors vectors = item.vectors();
    String given = settings.mask();
    if (vectors == null || ReadSettings.NONE.equals(given)) {
      return item;
    }
    String name =
        firstList(values, key -> given == null ? UsualNames.MASK.has(key) : key.equals(given));
    if (name == null || !(values.get(name) instanceof List<?> list)) {
      return given == null
          ? item
          : item.withProblem("has no list \"" + given + "\" that --mask could mean");
    }
    float[] mask = floats(list);
    boolean isAdditive = IntStream.range(0, mask.length).anyMatch(row -> mask[row] < 0);
    // A name with "pad" in it may have either meaning. The tokens usually come first.
    boolean zeroMarksTokens =
        isAdditive
            || (name.toLowerCase(Locale.ROOT).contains("pad") && mask.length > 0 && mask[0] == 0);
    IntPredicate isToken = row -> (mask[row] == 0) == zeroMarksTokens;
    if (mask.length != vectors.tokens()) {
      // The JSON reader drops rows of zeros, and so may have done the mask's work already.
      if (IntStream.range(0, mask.length).filter(isToken).count() != vectors.tokens()) {
        settings
            .log()
            .warn(
                "did not apply the mask \""
                    + name
                    + "\" where it has not one value for each token");
      }
      return item;
    }
    values.remove(name);
    settings
        .log()
        .took(
            ReadLog.Part.MASK,
            "\"" + name + "\"" + (zeroMarksTokens ? ", where 0 marks a token" : ""));
    float[][] rows = vectors.toArray();
    float[][] kept =
        IntStream.range(0, mask.length)
            .filter(isToken)
            .mapToObj(row -> rows[row])
            .toArray(float[][]::new);
    return kept.length == 0
        ? item.withProblem("is empty: \"" + name + "\" masks all its tokens")
        : item.withVectors(TokenVectors.of(kept));
  }

  /** Returns the first accepted name whose value is a list of numbers or booleans, or null. */
  private static @Nullable String firstList(Map<String, Object> values, Predicate<String> accepts) {
    for (Map.Entry<String, Object> value : values.entrySet()) {
      if (value.getValue() instanceof List<?> list
          && accepts.test(value.getKey())
          && (list instanceof RawValues.Floats
              || list.stream().allMatch(Number.class::isInstance)
              || (!isShape(value.getKey()) && list.stream().allMatch(Boolean.class::isInstance)))) {
        return value.getKey();
      }
    }
    return null;
  }

  private static float[] floats(List<?> list) {
    if (list instanceof RawValues.Floats floats) {
      return floats.values;
    }
    float[] values = new float[list.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] =
          list.get(i) instanceof Number number
              ? number.floatValue()
              : list.get(i).equals(true) ? 1 : 0;
    }
    return values;
  }
}
