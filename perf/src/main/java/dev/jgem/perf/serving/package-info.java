/**
 * The benchmarks of an index inside a service: writes, growth, start-up, timeouts and long runs.
 * Each class is one independent command. Start reading at {@link
 * dev.jgem.perf.serving.StartupCommand}, which is the simplest.
 */
@NullMarked
package dev.jgem.perf.serving;

import org.jspecify.annotations.NullMarked;
