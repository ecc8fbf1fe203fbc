/**
 * What the benchmark commands share: their common options, timing and table output. Start reading
 * at {@link dev.jgem.perf.measure.InterleavedTimer}.
 */
@NullMarked
package dev.jgem.perf.measure;

import org.jspecify.annotations.NullMarked;
