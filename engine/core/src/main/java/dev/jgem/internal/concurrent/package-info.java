/**
 * The threads of searches and builds, and the lock-free structures that they share. For searches,
 * start with {@code SearchTeam}, which borrows threads from a {@code HelperPool}, as {@code
 * SearchBatch} does for many queries. For builds, start with {@code BuildThreads}.
 */
@NullMarked
package dev.jgem.internal.concurrent;

import org.jspecify.annotations.NullMarked;
