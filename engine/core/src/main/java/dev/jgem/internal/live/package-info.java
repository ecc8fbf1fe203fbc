/**
 * Changes an open index: writes, and the maintenance that follows them.
 *
 * <p>For a write, start at {@link dev.jgem.internal.live.IndexWriter} and {@link
 * dev.jgem.internal.live.PendingCommit}. For linking new documents into the graph, compaction and
 * retraining, start at {@link dev.jgem.internal.live.Maintenance}.
 */
@NullMarked
package dev.jgem.internal.live;

import org.jspecify.annotations.NullMarked;
