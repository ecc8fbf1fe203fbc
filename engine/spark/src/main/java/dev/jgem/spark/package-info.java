/** Builds and searches shards on Apache Spark. The API is {@link dev.jgem.spark.SparkIndex}. */
@NullMarked
package dev.jgem.spark;

import org.jspecify.annotations.NullMarked;
