/**
 * The benchmarks, the comparison with Lucene and the regression gate. The script {@code perf/run}
 * starts them. Start reading at {@link dev.jgem.perf.Main}, which lists the commands.
 */
@NullMarked
package dev.jgem.perf;

import org.jspecify.annotations.NullMarked;
