/**
 * Immutable views of everything that a search reads, one for each commit. Start with {@code
 * IndexSnapshot}; {@code SnapshotFactory} creates the snapshots.
 */
@NullMarked
package dev.jgem.internal.snapshot;

import org.jspecify.annotations.NullMarked;
