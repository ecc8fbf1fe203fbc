/**
 * The data of the benchmarks: sets of documents and queries, their exact search results, and the
 * indexes built from them. Start reading at {@link dev.jgem.perf.data.BenchSet} and {@link
 * dev.jgem.perf.data.IndexWorkspace}.
 */
@NullMarked
package dev.jgem.perf.data;

import org.jspecify.annotations.NullMarked;
