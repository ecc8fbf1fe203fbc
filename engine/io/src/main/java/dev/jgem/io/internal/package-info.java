/**
 * Helpers that jgem's own modules share, and that are not API: {@link
 * dev.jgem.io.internal.JsonOutput} and other output formatting, a buffer of queries, and the
 * interface to Spark builds. The subpackages hold the format readers; start with {@link
 * dev.jgem.io.internal.detect.FormatDetector}.
 */
@NullMarked
package dev.jgem.io.internal;

import org.jspecify.annotations.NullMarked;
