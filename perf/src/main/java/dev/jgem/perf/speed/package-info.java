/** The benchmarks that measure the latency of searches and the time of builds. */
@NullMarked
package dev.jgem.perf.speed;

import org.jspecify.annotations.NullMarked;
