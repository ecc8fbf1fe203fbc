/** Cuts plain text, Markdown, HTML, PDF and Word files into passages. */
@NullMarked
package dev.jgem.io.internal.documents;

import org.jspecify.annotations.NullMarked;
