/**
 * Measures the recall and latency of search options, and finds the cheapest options that reach a
 * recall. Start at {@link dev.jgem.capacity.internal.recall.EffortSearch}.
 */
@NullMarked
package dev.jgem.capacity.internal.recall;

import org.jspecify.annotations.NullMarked;
