/**
 * The statistics and the background thread with which {@code RecallAuditor} measures the recall of
 * real searches. Start at {@link dev.jgem.internal.audit.RecallWindow}, which collects the audits
 * of one effort level.
 */
@NullMarked
package dev.jgem.internal.audit;

import org.jspecify.annotations.NullMarked;
