package dev.jgem.internal.validation;

import dev.jgem.TokenVectors;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Lets the engine read the array of a {@link TokenVectors}, which the API never hands out. */
public final class TokenValues {
  /** Set when TokenVectors is initialised, and so before any instance of it exists. */
  private static @Nullable Function<TokenVectors, float[]> accessor;

  private TokenValues() {}

  public static void setAccessor(Function<TokenVectors, float[]> values) {
    accessor = values;
  }

  /** Returns the values, one token after another. The caller must not change them. */
  public static float[] of(TokenVectors vectors) {
    return Objects.requireNonNull(accessor).apply(vectors);
  }
}
