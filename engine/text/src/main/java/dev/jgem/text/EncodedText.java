package dev.jgem.text;

import dev.jgem.TokenVectors;
import java.util.List;

/**
 * A text as a model sees it.
 *
 * @param vectors a row of unit length for each token
 * @param tokens what each row stands for
 * @param cut whether the text was longer than the model reads
 */
public record EncodedText(TokenVectors vectors, List<TextToken> tokens, boolean cut) {}
