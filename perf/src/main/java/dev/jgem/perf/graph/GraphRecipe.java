package dev.jgem.perf.graph;

import dev.jgem.internal.graph.GraphSettings;
import dev.jgem.layout.GraphCode;
import java.util.Locale;

/**
 * How {@link GraphRelinker} builds one variant of a graph.
 *
 * @param cutoff the paper's r, or {@link #LEARNED}, or {@link #NO_CLUSTERS}
 */
record GraphRecipe(GraphSettings settings, int cutoff, boolean shortcuts) {
  /** The cut-off of a graph whose decision tree chooses r for each document. */
  static final int LEARNED = 0;

  /** The cut-off of a graph in which all documents form one group, with one entry. */
  static final int NO_CLUSTERS = -1;

  private static final int PAPER_M = 24;

  /** Returns the recipe of a build with the default options. */
  static GraphRecipe of(GraphCode kind) {
    return new GraphRecipe(
        GraphSettings.of(kind, PAPER_M, GraphSettings.DEFAULT_EF), LEARNED, true);
  }

  GraphRecipe withCutoff(int r) {
    return new GraphRecipe(settings, r, shortcuts);
  }

  GraphRecipe withSize(int m, int efConstruction) {
    return with(
        new GraphSettings(
            settings.kind(), m, efConstruction, settings.emd(), settings.bridgeRule()));
  }

  GraphRecipe withoutEmd() {
    return with(
        new GraphSettings(
            settings.kind(),
            settings.m(),
            settings.efConstruction(),
            false,
            settings.bridgeRule()));
  }

  GraphRecipe withoutBridgeRule() {
    return with(
        new GraphSettings(
            settings.kind(), settings.m(), settings.efConstruction(), settings.emd(), false));
  }

  GraphRecipe withoutShortcuts() {
    return new GraphRecipe(settings, cutoff, false);
  }

  private GraphRecipe with(GraphSettings other) {
    return new GraphRecipe(other, cutoff, shortcuts);
  }

  /** Returns a name that differs between any two recipes, and suits a file. */
  String name() {
    return String.format(
        Locale.ROOT,
        "%s-m%d-ef%d-r%d%s%s%s",
        settings.kind().name().toLowerCase(Locale.ROOT),
        settings.m(),
        settings.efConstruction(),
        cutoff,
        settings.emd() ? "" : "-chamfer",
        settings.bridgeRule() ? "" : "-no-bridges",
        shortcuts ? "-shortcuts" : "");
  }
}
