/** Which documents a search may return: those that are live and meet its condition. */
@NullMarked
package dev.jgem.internal.filter;

import org.jspecify.annotations.NullMarked;
