package dev.jgem.capacity.internal.plan;

/**
 * The load, latency and memory limit that a plan must meet.
 *
 * @param rate queries a second, or 0 if no rate is given
 * @param p99Millis infinite if there is no target
 * @param memoryBytes the memory of each machine
 */
public record ServingTarget(double rate, double p99Millis, long memoryBytes) {}
