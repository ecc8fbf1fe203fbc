/**
 * The models of size, time and queueing behind a capacity plan. Start at {@link
 * dev.jgem.capacity.internal.plan.CapacityEstimate}.
 */
@NullMarked
package dev.jgem.capacity.internal.plan;

import org.jspecify.annotations.NullMarked;
