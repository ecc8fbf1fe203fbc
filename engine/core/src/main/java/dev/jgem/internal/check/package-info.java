/** Verifies an index's checksums, and that its files agree with each other. */
@NullMarked
package dev.jgem.internal.check;

import org.jspecify.annotations.NullMarked;
