/** Prints results, progress and errors, as text, JSON or HTML. */
@NullMarked
package dev.jgem.cli.output;

import org.jspecify.annotations.NullMarked;
