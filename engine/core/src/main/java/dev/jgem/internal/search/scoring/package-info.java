/**
 * The three ways to score a document, from the roughest to the exact one: qCH, residuals and
 * MaxSim.
 */
@NullMarked
package dev.jgem.internal.search.scoring;

import org.jspecify.annotations.NullMarked;
