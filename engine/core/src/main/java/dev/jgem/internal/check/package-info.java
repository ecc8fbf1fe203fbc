/**
 * Verifies an index's checksums, and that its files agree with each other. Start at {@link
 * dev.jgem.internal.check.IndexChecker}.
 */
@NullMarked
package dev.jgem.internal.check;

import org.jspecify.annotations.NullMarked;
