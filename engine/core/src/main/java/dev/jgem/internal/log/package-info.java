/**
 * The write-ahead log, which makes commits durable, and the recovery that reads it after a crash.
 *
 * <p>Start at {@link dev.jgem.internal.log.WriteAheadLog} for the writer's side, and at {@link
 * dev.jgem.internal.log.CommitRecovery} for a reader's. Both rely on the <em>commit mark</em>, a
 * field at the start of the log with the number of the last acknowledged commit. The writer updates
 * the mark only after that commit is durable.
 */
@NullMarked
package dev.jgem.internal.log;

import org.jspecify.annotations.NullMarked;
