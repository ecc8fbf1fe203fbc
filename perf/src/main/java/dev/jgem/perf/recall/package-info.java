/**
 * The benchmarks that measure recall, mainly on difficult or changing data. Start reading at {@link
 * dev.jgem.perf.recall.RecallCommand}, which is the simplest.
 */
@NullMarked
package dev.jgem.perf.recall;

import org.jspecify.annotations.NullMarked;
