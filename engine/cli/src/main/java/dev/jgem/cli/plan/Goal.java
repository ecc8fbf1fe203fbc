package dev.jgem.cli.plan;

/**
 * What a plan must meet.
 *
 * @param rate queries a second, or 0
 * @param p99Millis infinite if there is no target
 * @param memoryBytes that of each machine
 */
public record Goal(double rate, double p99Millis, long memoryBytes) {}
