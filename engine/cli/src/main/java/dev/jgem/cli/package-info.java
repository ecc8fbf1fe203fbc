/**
 * The {@code jgem} command line. Start at {@link dev.jgem.cli.Main}. Each of the packages {@code
 * output}, {@code flags}, {@code input} and {@code commands} uses only the packages before it in
 * this list. None of this is API.
 */
@NullMarked
package dev.jgem.cli;

import org.jspecify.annotations.NullMarked;
