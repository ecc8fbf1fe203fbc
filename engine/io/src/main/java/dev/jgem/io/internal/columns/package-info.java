/** Reads the rows of a columnar file as records, whether the file is Parquet or Arrow. */
@NullMarked
package dev.jgem.io.internal.columns;

import org.jspecify.annotations.NullMarked;
