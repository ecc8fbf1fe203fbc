/** Immutable views of everything that a search reads, one for each commit. */
@NullMarked
package dev.jgem.internal.snapshot;

import org.jspecify.annotations.NullMarked;
