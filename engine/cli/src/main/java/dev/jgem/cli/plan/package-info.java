/** Capacity planning. Not for use outside the command line. */
@NullMarked
package dev.jgem.cli.plan;

import org.jspecify.annotations.NullMarked;
