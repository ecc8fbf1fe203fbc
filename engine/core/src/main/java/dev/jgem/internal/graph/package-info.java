/**
 * The proximity graph over documents, and the qEMD distance by which its links are chosen. Start
 * with {@link LocalGraphAndBridges}, which builds a {@link ProximityGraph}. {@link GraphInsertion}
 * links documents that are added later, and {@link GraphRepair} removes deleted ones.
 */
@NullMarked
package dev.jgem.internal.graph;

import org.jspecify.annotations.NullMarked;
