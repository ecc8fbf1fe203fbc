/**
 * Reads a command's documents, queries and training pairs, and encodes text when necessary. Start
 * at {@link dev.jgem.cli.input.DocumentFeed} and {@link dev.jgem.cli.input.QueryInput}.
 */
@NullMarked
package dev.jgem.cli.input;

import org.jspecify.annotations.NullMarked;
