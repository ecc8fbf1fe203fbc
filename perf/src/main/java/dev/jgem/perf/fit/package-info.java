/**
 * The {@code fit} command, which tunes the search settings of each effort on benchmark sets. Start
 * reading at {@link dev.jgem.perf.fit.SettingsSearch}.
 */
@NullMarked
package dev.jgem.perf.fit;

import org.jspecify.annotations.NullMarked;
