/** Checks that the rest of this module shares. This package and those below it are not API. */
@NullMarked
package dev.jgem.capacity.internal;

import org.jspecify.annotations.NullMarked;
