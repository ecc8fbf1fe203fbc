/** The benchmarks that measure recall, above all on hard or changing data. */
@NullMarked
package dev.jgem.perf.recall;

import org.jspecify.annotations.NullMarked;
