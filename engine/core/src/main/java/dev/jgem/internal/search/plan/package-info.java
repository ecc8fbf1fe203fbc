/**
 * Turns an effort level into the settings of each stage of a search, and estimates what the stages
 * cost. Start with {@code SearchPlan}, which holds the settings, and {@code SearchPlanner}, which
 * chooses them.
 */
@NullMarked
package dev.jgem.internal.search.plan;

import org.jspecify.annotations.NullMarked;
