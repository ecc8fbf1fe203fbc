/**
 * Reads documents and queries from JSON and JSON Lines. Start with {@link
 * dev.jgem.io.internal.json.JsonItems}.
 */
@NullMarked
package dev.jgem.io.internal.json;

import org.jspecify.annotations.NullMarked;
