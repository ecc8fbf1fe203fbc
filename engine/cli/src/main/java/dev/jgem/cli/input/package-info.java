/**
 * Reads a command's documents, queries and training pairs, and encodes text when that is needed.
 */
@NullMarked
package dev.jgem.cli.input;

import org.jspecify.annotations.NullMarked;
