/**
 * Prints results, progress and errors, as text, JSON or HTML. Start at {@link
 * dev.jgem.cli.output.ConsoleStreams} and {@link dev.jgem.cli.output.NamedValues}.
 */
@NullMarked
package dev.jgem.cli.output;

import org.jspecify.annotations.NullMarked;
