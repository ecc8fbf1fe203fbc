/**
 * Validation of the ids, metadata and options that callers pass to the API. Start at {@link
 * dev.jgem.internal.validation.MetadataValidator}, which defines the values that a field may have.
 */
@NullMarked
package dev.jgem.internal.validation;

import org.jspecify.annotations.NullMarked;
