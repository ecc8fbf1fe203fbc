/** Reads runs and relevance judgments, and writes runs as TREC lines, tables or JSON. */
@NullMarked
package dev.jgem.io.internal.trec;

import org.jspecify.annotations.NullMarked;
