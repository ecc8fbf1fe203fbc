/** The text form of filters: how an expression is parsed, and how a filter is printed. */
@NullMarked
package dev.jgem.internal.syntax;

import org.jspecify.annotations.NullMarked;
