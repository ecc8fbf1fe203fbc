/** Checks of the ids, metadata and options that callers pass to the API. */
@NullMarked
package dev.jgem.internal.validation;

import org.jspecify.annotations.NullMarked;
