/**
 * The benchmarks that repeat the GEM paper's experiments, and compare its graph with the posting
 * lists. Start reading at {@link dev.jgem.perf.graph.AblationsCommand}.
 */
@NullMarked
package dev.jgem.perf.graph;

import org.jspecify.annotations.NullMarked;
