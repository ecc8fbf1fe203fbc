/**
 * Reads CSV and TSV files as records, after finding their separator, quoting, header and column
 * types.
 */
@NullMarked
package dev.jgem.io.internal.tables;

import org.jspecify.annotations.NullMarked;
