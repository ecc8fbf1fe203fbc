/**
 * Reads documents and queries from Parquet files. Start with {@link
 * dev.jgem.io.internal.parquet.ParquetItems}.
 */
@NullMarked
package dev.jgem.io.internal.parquet;

import org.jspecify.annotations.NullMarked;
