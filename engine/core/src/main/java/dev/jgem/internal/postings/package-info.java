/** The posting lists, which give for each centroid the documents that have a token there. */
@NullMarked
package dev.jgem.internal.postings;

import org.jspecify.annotations.NullMarked;
