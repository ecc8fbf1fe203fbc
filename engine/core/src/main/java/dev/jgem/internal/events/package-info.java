/**
 * The engine's Flight Recorder events and its logger. Start at {@link
 * dev.jgem.internal.events.EngineEvents}.
 */
@NullMarked
package dev.jgem.internal.events;

import org.jspecify.annotations.NullMarked;
