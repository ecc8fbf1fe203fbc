/**
 * The commands that make benchmark sets. Start reading at {@link dev.jgem.perf.sets.EncodeCommand},
 * which makes a set from text.
 */
@NullMarked
package dev.jgem.perf.sets;

import org.jspecify.annotations.NullMarked;
