/** What jgem's modules share. Not for use outside them. */
@NullMarked
package dev.jgem.io.internal;

import org.jspecify.annotations.NullMarked;
