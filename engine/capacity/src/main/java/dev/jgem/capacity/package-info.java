/**
 * Answers three questions about running an index: what a corpus will need ({@link
 * dev.jgem.capacity.CapacityPlanner}), which search settings reach a recall at the lowest cost
 * ({@link dev.jgem.capacity.RecallTuner}), and how much load an index can serve ({@link
 * dev.jgem.capacity.LoadTest}).
 *
 * <p>Every class is immutable and may be shared between threads. The methods that measure time
 * block their caller, and give useful figures only while the machine is otherwise idle. A null
 * argument causes a {@link java.lang.NullPointerException}.
 */
@NullMarked
package dev.jgem.capacity;

import org.jspecify.annotations.NullMarked;
