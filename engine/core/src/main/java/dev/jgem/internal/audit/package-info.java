/** The statistics and the background thread with which the recall of real searches is measured. */
@NullMarked
package dev.jgem.internal.audit;

import org.jspecify.annotations.NullMarked;
