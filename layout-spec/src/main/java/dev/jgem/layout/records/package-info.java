/**
 * The sizes and offsets of the records within each file of an index. Most classes describe one
 * file, and {@link dev.jgem.layout.records.ScalarLayouts} the numbers that all files are made of.
 */
@NullMarked
package dev.jgem.layout.records;

import org.jspecify.annotations.NullMarked;
