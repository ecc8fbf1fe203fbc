/**
 * The proximity graph over documents. Start with {@link LocalGraphAndBridges}, which builds a
 * {@link ProximityGraph}. {@link GraphInsertion} links documents that are added later, and {@link
 * GraphRepair} removes deleted ones. All three leave the choice of links to a {@link Linker}.
 */
@NullMarked
package dev.jgem.internal.graph;

import org.jspecify.annotations.NullMarked;
