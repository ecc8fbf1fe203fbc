/**
 * JMH benchmarks, which {@code perf/run jmh} runs. {@link dev.jgem.perf.jmh.KernelBenchmark} times
 * each kernel, and {@link dev.jgem.perf.jmh.QueryBenchmark} times whole queries.
 */
@NullMarked
package dev.jgem.perf.jmh;

import org.jspecify.annotations.NullMarked;
