/**
 * The text form of filters. Start at {@link dev.jgem.internal.syntax.FilterParser}, which parses an
 * expression; {@link dev.jgem.internal.syntax.FilterFormatter} does the reverse.
 */
@NullMarked
package dev.jgem.internal.syntax;

import org.jspecify.annotations.NullMarked;
