/** Text to token vectors, through a ColBERT model on ONNX Runtime. Nothing goes to the network. */
@NullMarked
package dev.jgem.text;

import org.jspecify.annotations.NullMarked;
