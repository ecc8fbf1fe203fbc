/**
 * What the readers of all formats share: the items that they return, their settings and their
 * errors.
 */
@NullMarked
package dev.jgem.io.internal.items;

import org.jspecify.annotations.NullMarked;
