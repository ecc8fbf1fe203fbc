package dev.jgem.internal.graph;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.emd.DocumentSignature;
import dev.jgem.internal.emd.QuantizedEmd;
import dev.jgem.layout.GraphCode;
import java.lang.foreign.Arena;
import java.util.List;
import java.util.function.Function;

/** Creates the {@link Linker} of a kind of graph. */
final class Linkers {
  /** The costs that all threads keep for reuse take at most this share of the heap. */
  private static final double HEAP_SHARE = 0.125;

  private Linkers() {}

  /**
   * Returns a linker for each worker, for work on all of an index's documents.
   *
   * @param prepare finds candidates for the fast graph in advance
   */
  static List<Linker> forEachWorker(
      GraphInputs in,
      GraphLinks graph,
      GraphSettings settings,
      Function<DocumentMeans, MeanLinker.Prepared> prepare,
      BuildThreads parallel,
      Arena arena) {
    int documents = in.documents().count();
    Codebook codebook = in.codebook();
    if (settings.kind() == GraphCode.PAPER) {
      return parallel.perWorker(
          () ->
              new EmdLinker(
                  in,
                  new ClusterWalk(in, graph, settings, new WalkMarks().cover(documents, arena)),
                  settings,
                  emd(codebook, settings, parallel.threads())));
    }
    DocumentMeans means =
        DocumentMeans.ofAll(
            in.documents(), in.codes(), codebook.centroids().rows(), parallel, arena);
    MeanLinker.Prepared prepared = prepare.apply(means);
    return parallel.perWorker(
        () ->
            new MeanLinker(
                in,
                new ClusterWalk(in, graph, settings, new WalkMarks().cover(documents, arena)),
                settings,
                emd(codebook, settings, parallel.threads()),
                means,
                prepared));
  }

  /** Returns the qEMD that suits a kind of graph, for one of several threads. */
  static QuantizedEmd emd(Codebook codebook, GraphSettings settings, int threads) {
    return new QuantizedEmd(
        codebook.centroids().rows(),
        codebook.nearestBiases(),
        settings.kind() == GraphCode.PAPER ? DocumentSignature.WHOLE : DocumentSignature.SHORT,
        (long) (HEAP_SHARE * (double) Runtime.getRuntime().maxMemory() / threads));
  }
}
