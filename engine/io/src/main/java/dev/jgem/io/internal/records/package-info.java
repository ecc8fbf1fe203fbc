/**
 * Turns records of any format into items: chooses the id, the text and the title, and flattens the
 * other values into fields.
 */
@NullMarked
package dev.jgem.io.internal.records;

import org.jspecify.annotations.NullMarked;
