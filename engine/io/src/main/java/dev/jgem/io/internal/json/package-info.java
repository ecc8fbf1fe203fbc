/** Reads documents and queries from JSON and JSON Lines. */
@NullMarked
package dev.jgem.io.internal.json;

import org.jspecify.annotations.NullMarked;
