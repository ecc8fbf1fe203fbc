package dev.jgem.internal.filter;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Makes strings that spell times compare as times. Such a string is indexed under two keys in place
 * of its string key: one for its instant, and one for its text. A condition whose values are all
 * times looks at the first, and any other condition on strings at the second. So {@code day >=
 * '2020'} still compares text.
 */
public final class TimeKeys {
  private TimeKeys() {}

  /** Returns the keys under which a stored string is indexed. */
  static List<byte[]> ofStored(String text) {
    Instant time = TimeText.parse(text);
    byte[] key = ValueKeys.of(text);
    return time == null ? List.of(key) : List.of(of(time), asTimeText(key));
  }

  /** Returns conditions on the indexed keys, of which a match of the given condition meets one. */
  static List<FilterCondition.OnField> translate(FilterCondition.OnField condition) {
    return switch (condition) {
      case FilterCondition.Among(String field, List<byte[]> keys) ->
          List.of(new FilterCondition.Among(field, keys.stream().map(TimeKeys::asValue).toList()));
      case FilterCondition.Range range when range.from()[0] == ValueKeys.STRING ->
          List.of(range, overTimes(range));
      case FilterCondition.Range range -> List.of(range);
    };
  }

  /** Returns the condition that a field holds any time, if a range's bounds are times. */
  public static Optional<FilterCondition> anyTimeFor(FilterCondition.Range range) {
    return range.from()[0] == ValueKeys.STRING && overTimes(range).from()[0] == ValueKeys.TIME
        ? Optional.of(
            new FilterCondition.Range(
                range.field(), new byte[] {ValueKeys.TIME}, new byte[] {ValueKeys.TIME + 1}))
        : Optional.empty();
  }

  /** Returns the range that the strings which spell times must lie in. */
  private static FilterCondition.Range overTimes(FilterCondition.Range range) {
    byte[] from = asTimeBound(range.from());
    byte[] to = asTimeBound(range.to());
    boolean hasValue = range.from().length > 1 || range.to().length > 1;
    return from != null && to != null && hasValue
        ? new FilterCondition.Range(range.field(), from, to)
        : new FilterCondition.Range(
            range.field(), asTimeText(range.from()), asTimeText(range.to()));
  }

  /** Converts a bound on strings to one on instants, or returns null if it is not a time. */
  private static byte @Nullable [] asTimeBound(byte[] bound) {
    if (bound.length == 1) {
      return new byte[] {(byte) (bound[0] - ValueKeys.STRING + ValueKeys.TIME)};
    }
    boolean after = ValueKeys.isAfter(bound);
    byte[] key = asValue(after ? Arrays.copyOf(bound, bound.length - 1) : bound);
    return key[0] != ValueKeys.TIME ? null : after ? ValueKeys.after(key) : key;
  }

  private static byte[] asValue(byte[] key) {
    Instant time =
        key[0] == ValueKeys.STRING ? TimeText.parse((String) ValueKeys.value(key)) : null;
    return time == null ? key : of(time);
  }

  private static byte[] asTimeText(byte[] stringKeyOrBound) {
    byte[] key = stringKeyOrBound.clone();
    key[0] = (byte) (key[0] - ValueKeys.STRING + ValueKeys.TIME_TEXT);
    return key;
  }

  private static byte[] of(Instant time) {
    return ByteBuffer.allocate(1 + Long.BYTES + Integer.BYTES)
        .put(ValueKeys.TIME)
        .putLong(time.getEpochSecond() ^ Long.MIN_VALUE)
        .putInt(time.getNano())
        .array();
  }
}
