/** Fits the settings of the efforts to benchmark sets. */
@NullMarked
package dev.jgem.perf.fit;

import org.jspecify.annotations.NullMarked;
