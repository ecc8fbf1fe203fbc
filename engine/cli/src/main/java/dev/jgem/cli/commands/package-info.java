/**
 * One class for each command of {@code jgem}, whose annotations are its help text. Start at {@link
 * dev.jgem.cli.commands.Subcommand} and {@link dev.jgem.cli.commands.SearchCommand}.
 */
@NullMarked
package dev.jgem.cli.commands;

import org.jspecify.annotations.NullMarked;
