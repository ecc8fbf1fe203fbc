/**
 * The benchmarks that measure the latency of searches and the time of builds. Start reading at
 * {@link dev.jgem.perf.speed.PresetsCommand}.
 */
@NullMarked
package dev.jgem.perf.speed;

import org.jspecify.annotations.NullMarked;
