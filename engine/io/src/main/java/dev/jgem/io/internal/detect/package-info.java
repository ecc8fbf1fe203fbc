/** Recognises the format of an input, and opens the reader for it. */
@NullMarked
package dev.jgem.io.internal.detect;

import org.jspecify.annotations.NullMarked;
