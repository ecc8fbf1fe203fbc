/**
 * Multi-vector search inside Lucene. Give a writer the {@link dev.jgem.lucene.JgemCodec}, add a
 * {@link dev.jgem.lucene.TokenVectorsField} to documents, and search with a {@link
 * dev.jgem.lucene.MaxSimQuery}.
 */
@NullMarked
package dev.jgem.lucene;

import org.jspecify.annotations.NullMarked;
