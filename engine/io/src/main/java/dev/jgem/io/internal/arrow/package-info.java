/** Reads Arrow IPC files and streams, which Feather files and saved Hugging Face data sets are. */
@NullMarked
package dev.jgem.io.internal.arrow;

import org.jspecify.annotations.NullMarked;
