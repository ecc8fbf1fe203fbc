package dev.jgem.internal.live;

import dev.jgem.internal.cluster.Clusters;
import dev.jgem.internal.cluster.Memberships;
import dev.jgem.internal.cluster.TrainingPairs;
import dev.jgem.internal.codebook.Postings;
import dev.jgem.internal.graph.Graph;
import dev.jgem.internal.graph.GraphInputs;
import dev.jgem.internal.graph.GraphRepair;
import dev.jgem.internal.index.BuildPlan;
import dev.jgem.internal.index.Commit;
import dev.jgem.internal.index.IndexPipeline;
import dev.jgem.internal.kernel.Codes;
import dev.jgem.internal.search.Snapshot;
import dev.jgem.internal.store.CorpusWriter;
import dev.jgem.internal.store.Documents;
import dev.jgem.internal.store.GenerationWriter;
import dev.jgem.internal.store.Ints;
import dev.jgem.internal.store.MetadataCodec;
import dev.jgem.internal.store.Parallel;
import dev.jgem.layout.Base;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.Shape;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** Writes a commit's live documents as a new generation, in the order that they had. */
final class NextGeneration {
  private static final String COPYING = "copying documents";

  private final Commit from;
  private final Transfer source;
  private final GenerationWriter files;
  private final CorpusWriter corpus;
  private final Parallel parallel;

  NextGeneration(Commit from, GenerationWriter files, Parallel parallel) throws IOException {
    this.from = from;
    this.files = files;
    this.parallel = parallel;
    source = new Transfer(from);
    corpus = CorpusWriter.create(files, from.shape());
    corpus.addProperties(MemorySegment.ofArray(MetadataCodec.encode(from.properties())));
  }

  /** All of them, as a build would: with a new codebook and graph, if they are enough for one. */
  Shape retrained() throws IOException {
    int count = from.shape().documents();
    for (int document = 0; document < count; document++) {
      parallel.report(COPYING, document, count);
      if (source.isLive(document)) {
        source.copyVectors(document, corpus);
      }
    }
    parallel.report(COPYING, count, count);
    try (Arena arena = Arena.ofConfined()) {
      BuildPlan plan = BuildPlan.of(from.manifest().recipe(), from.shape());
      return new IndexPipeline(plan, new TrainingPairs(arena), parallel)
          .run(corpus.finish(), files);
    }
  }

  /** Those that are linked, with the codes and, as far as it survives, the graph that they have. */
  Shape compacted() throws IOException {
    Shape old = from.shape();
    try (Arena arena = Arena.ofShared()) {
      Ints renumbered = Ints.allocate(arena, old.counts().linked());
      int learned = 0;
      for (int document = 0; document < renumbered.length(); document++) {
        parallel.report(COPYING, document, renumbered.length());
        renumbered.set(
            document, source.isLive(document) ? corpus.shape().documents() : GraphRepair.GONE);
        if (source.isLive(document)) {
          source.copyEncoded(document, corpus, files);
          learned += document < old.base().learned() ? 1 : 0;
        }
      }
      parallel.report(COPYING, renumbered.length(), renumbered.length());
      Shape shape = corpus.finish().with(old.base());
      long postings = writeListsAndGraph(shape, renumbered, arena);
      return shape.with(
          new Base(shape.documents(), learned, old.centroids(), old.clusters(), postings));
    }
  }

  /** Returns the number of postings. */
  private long writeListsAndGraph(Shape shape, Ints renumbered, Arena arena) throws IOException {
    Snapshot.Trained old = from.snapshot().parts();
    GraphInputs in =
        new GraphInputs(
            Documents.of(shape, kind -> files.map(kind, shape, arena)),
            Codes.of(files.map(FileKind.CODES, shape, arena), shape.centroids()),
            old.codebook(),
            new Memberships(files.map(FileKind.MEMBERSHIPS, shape, arena)));
    Postings postings = Postings.build(in.documents(), in.codes(), shape.centroids(), arena);
    Clusters clusters = old.clusters().copy(arena);
    Graph graph =
        GraphRepair.run(old.graph(), renumbered, in, shape.degree(), clusters, parallel, arena);
    files.append(FileKind.CODEBOOK, old.codebook().segment());
    files.append(FileKind.POSTINGS, postings.segment());
    files.append(FileKind.CLUSTERS, clusters.segment());
    files.append(FileKind.GRAPH, graph.segment());
    return postings.entries().length();
  }
}
