/**
 * Decides which clusters each document belongs to, which the paper calls set-level clustering.
 * Start with {@link ClusterAssignment}. Its result is a {@link ClusterMemberships}.
 */
@NullMarked
package dev.jgem.internal.cluster;

import org.jspecify.annotations.NullMarked;
