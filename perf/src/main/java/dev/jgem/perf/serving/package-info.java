/** The benchmarks of an index in a service: writes, start-up, timeouts and long runs. */
@NullMarked
package dev.jgem.perf.serving;

import org.jspecify.annotations.NullMarked;
