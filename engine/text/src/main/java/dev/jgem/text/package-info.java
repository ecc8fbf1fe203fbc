/**
 * Encodes text as token vectors, with a ColBERT-style model on ONNX Runtime. Nothing is sent over
 * the network. Start with {@link dev.jgem.text.TextEncoder}.
 */
@NullMarked
package dev.jgem.text;

import org.jspecify.annotations.NullMarked;
