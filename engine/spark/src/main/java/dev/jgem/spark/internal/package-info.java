/** The jobs behind the Spark API. Not for use outside jgem. */
@NullMarked
package dev.jgem.spark.internal;

import org.jspecify.annotations.NullMarked;
