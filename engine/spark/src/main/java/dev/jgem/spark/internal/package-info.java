/**
 * The Spark jobs behind {@link dev.jgem.spark.SparkIndex} and {@code jgem spark build}. Not for use
 * outside jgem. Start with {@code ShardedBuild} for builds, and {@code BatchSearch} for searches.
 */
@NullMarked
package dev.jgem.spark.internal;

import org.jspecify.annotations.NullMarked;
