/** Reads documents and queries from Parquet files. */
@NullMarked
package dev.jgem.io.internal.parquet;

import org.jspecify.annotations.NullMarked;
