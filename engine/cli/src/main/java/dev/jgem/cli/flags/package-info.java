/**
 * Groups of options that commands include as picocli mixins, and the checks of their values. Start
 * at {@link dev.jgem.cli.flags.SearchFlags}.
 */
@NullMarked
package dev.jgem.cli.flags;

import org.jspecify.annotations.NullMarked;
