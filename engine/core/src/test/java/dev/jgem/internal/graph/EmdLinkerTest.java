package dev.jgem.internal.graph;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.Corpus;
import dev.jgem.GraphKind;
import dev.jgem.IndexOptions;
import dev.jgem.internal.emd.QuantizedEmd;
import dev.jgem.internal.index.OpenIndex;
import dev.jgem.layout.GraphCode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EmdLinkerTest {
  private static final int DOCUMENTS = 600;
  private static final int NEAREST = 8;

  @TempDir Path folder;

  /**
   * The oracle compares each document with every other one that shares a cluster with it. Of two
   * documents, the one that is inserted later chooses the link, so only mutual neighbours must have
   * one.
   */
  @Test
  void documentsThatAreNearestToEachOtherByQemdAreLinked() throws IOException {
    IndexOptions.Builder options =
        IndexOptions.builder().graph(GraphKind.PAPER).centroids(512).clusters(8).degree(12);
    new Corpus(DOCUMENTS, 100, 16, 1).build(folder, options).close();
    try (OpenIndex index = OpenIndex.open(folder)) {
      GraphInputs in = index.snapshot().graphInputs();
      ProximityGraph graph = (ProximityGraph) index.snapshot().graphParts().links();
      QuantizedEmd emd = Linkers.emd(in.codebook(), GraphSettings.of(GraphCode.PAPER, 12, 80), 1);
      List<List<Integer>> nearest =
          IntStream.range(0, DOCUMENTS).mapToObj(document -> nearest(in, emd, document)).toList();
      int mutual = 0;
      int linked = 0;
      for (int from = 0; from < DOCUMENTS; from++) {
        for (int to : nearest.get(from)) {
          if (nearest.get(to).contains(from)) {
            mutual++;
            linked += graph.hasLink(from, to) ? 1 : 0;
          }
        }
      }
      assertThat(mutual).isGreaterThan(DOCUMENTS);
      assertThat((double) linked / mutual).isGreaterThan(0.96);
    }
  }

  private static List<Integer> nearest(GraphInputs in, QuantizedEmd emd, int document) {
    emd.from(in.documents(), in.codes(), document);
    float[] distances = new float[DOCUMENTS];
    for (int other = 0; other < DOCUMENTS; other++) {
      emd.to(in.documents(), in.codes(), other);
      distances[other] = emd.transport(Float.POSITIVE_INFINITY);
    }
    return IntStream.range(0, DOCUMENTS)
        .filter(other -> other != document && in.memberships().share(document, other))
        .boxed()
        .sorted(Comparator.comparingDouble(other -> distances[other]))
        .limit(NEAREST)
        .toList();
  }
}
