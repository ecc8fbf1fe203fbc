/** One class for each command of {@code jgem}. */
@NullMarked
package dev.jgem.cli.commands;

import org.jspecify.annotations.NullMarked;
