/**
 * Decodes text files, and reads documents and queries from plain text, Markdown and TSV. Start with
 * {@link dev.jgem.io.internal.text.TextLines}.
 */
@NullMarked
package dev.jgem.io.internal.text;

import org.jspecify.annotations.NullMarked;
