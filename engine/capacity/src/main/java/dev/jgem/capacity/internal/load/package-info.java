/**
 * Generates search load and measures latency under it. Start at {@link
 * dev.jgem.capacity.internal.load.OpenLoop}.
 */
@NullMarked
package dev.jgem.capacity.internal.load;

import org.jspecify.annotations.NullMarked;
