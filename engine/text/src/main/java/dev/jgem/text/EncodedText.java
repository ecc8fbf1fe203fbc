package dev.jgem.text;

import dev.jgem.TokenVectors;
import java.util.List;

/**
 * The result of encoding a text.
 *
 * @param vectors one unit-length vector for each token
 * @param tokens the token that each vector stands for, in the same order
 * @param cut whether the text was truncated to the model's token limit
 */
public record EncodedText(TokenVectors vectors, List<TextToken> tokens, boolean cut) {}
