/** The data that the stages of one search share: its query, scope, candidates and counters. */
@NullMarked
package dev.jgem.internal.search.state;

import org.jspecify.annotations.NullMarked;
