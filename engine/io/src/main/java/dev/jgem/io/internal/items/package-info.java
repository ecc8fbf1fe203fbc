/**
 * The types that all format readers share: their items, settings and errors. Start with {@link
 * dev.jgem.io.internal.items.ItemReader}.
 */
@NullMarked
package dev.jgem.io.internal.items;

import org.jspecify.annotations.NullMarked;
