/** Open-loop load. Not for use outside the command line. */
@NullMarked
package dev.jgem.cli.load;

import org.jspecify.annotations.NullMarked;
