/**
 * Reads runs and relevance judgments, and writes runs as TREC lines, tables or JSON. Start with
 * {@link dev.jgem.io.internal.trec.RunFileReader}.
 */
@NullMarked
package dev.jgem.io.internal.trec;

import org.jspecify.annotations.NullMarked;
