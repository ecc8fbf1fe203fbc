package dev.jgem.internal.graph;

import dev.jgem.internal.cluster.ClusterMemberships;
import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.store.DocumentTable;

/** The parts of an index that are read to link documents into the graph. */
public record GraphInputs(
    DocumentTable documents, TokenCodes codes, Codebook codebook, ClusterMemberships memberships) {}
