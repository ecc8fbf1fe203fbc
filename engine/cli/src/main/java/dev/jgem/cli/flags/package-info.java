/** The groups of options that several commands share. */
@NullMarked
package dev.jgem.cli.flags;

import org.jspecify.annotations.NullMarked;
