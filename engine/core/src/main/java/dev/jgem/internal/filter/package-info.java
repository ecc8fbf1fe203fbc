/**
 * Works out which documents a search may return: those that are not deleted and that match the
 * search's filter. Start with {@link dev.jgem.internal.filter.DocumentSelection}, which evaluates a
 * {@link dev.jgem.internal.filter.FilterCondition} to one bit for each document.
 */
@NullMarked
package dev.jgem.internal.filter;

import org.jspecify.annotations.NullMarked;
