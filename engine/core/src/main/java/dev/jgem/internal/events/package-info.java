/** Flight Recorder events, and the log. */
@NullMarked
package dev.jgem.internal.events;

import org.jspecify.annotations.NullMarked;
