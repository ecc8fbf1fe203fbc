/** The threads of searches and builds, and the lock-free structures that they share. */
@NullMarked
package dev.jgem.internal.concurrent;

import org.jspecify.annotations.NullMarked;
