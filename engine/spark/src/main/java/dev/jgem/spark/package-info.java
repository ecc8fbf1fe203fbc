/** Builds and searches shards on Apache Spark. */
@NullMarked
package dev.jgem.spark;

import org.jspecify.annotations.NullMarked;
