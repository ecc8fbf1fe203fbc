/** Changing an open index: writes, and the upkeep that follows them. */
@NullMarked
package dev.jgem.internal.live;

import org.jspecify.annotations.NullMarked;
