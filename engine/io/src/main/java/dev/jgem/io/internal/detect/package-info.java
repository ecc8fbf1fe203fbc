/**
 * Recognises the format of an input and opens its reader, in {@link
 * dev.jgem.io.internal.detect.FormatDetector}.
 */
@NullMarked
package dev.jgem.io.internal.detect;

import org.jspecify.annotations.NullMarked;
