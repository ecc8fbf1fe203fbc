/** Turns an effort into the settings of each stage, and estimates what those stages cost. */
@NullMarked
package dev.jgem.internal.search.plan;

import org.jspecify.annotations.NullMarked;
