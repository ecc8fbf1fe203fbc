/** The commands that make benchmark sets. */
@NullMarked
package dev.jgem.perf.sets;

import org.jspecify.annotations.NullMarked;
