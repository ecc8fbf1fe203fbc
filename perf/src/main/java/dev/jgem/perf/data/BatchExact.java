package dev.jgem.perf.data;

import dev.jgem.Document;
import dev.jgem.Hit;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.concurrent.ResultHeap;
import dev.jgem.internal.concurrent.ScoreKeys;
import dev.jgem.internal.index.OpenIndex;
import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.RowBlock;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.io.Run;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/**
 * Computes the exact best hits of many queries in one pass over the stored vectors of a cosine
 * index, on all cores. This is many times faster than an exact search for each query, which reads
 * or decodes all the vectors every time.
 */
public final class BatchExact {
  private final IndexSnapshot index;

  /** The position of each query's first token among all query tokens, and then their total. */
  private final int[] starts;

  private final List<FloatPanel> panels = new ArrayList<>();
  private final ResultHeap[] heaps;

  private BatchExact(IndexSnapshot index, List<Document> queries, int k) {
    this.index = index;
    int dimensions = index.shape().dimensions();
    starts = new int[queries.size() + 1];
    float[] rows =
        new float[queries.stream().mapToInt(q -> q.vectors().tokens()).sum() * dimensions];
    heaps = new ResultHeap[queries.size()];
    for (int q = 0; q < heaps.length; q++) {
      float[] own = QueryWorkload.unitRows(queries.get(q).vectors());
      System.arraycopy(own, 0, rows, starts[q] * dimensions, own.length);
      starts[q + 1] = starts[q] + own.length / dimensions;
      heaps[q] = new ResultHeap();
      heaps[q].reset(Math.min(k, index.documents().count()));
    }
    for (int first = 0; first < starts[heaps.length]; first += FloatPanel.WIDE) {
      FloatPanel panel = new FloatPanel(dimensions);
      panel.load(rows, first, Math.min(FloatPanel.WIDE, starts[heaps.length] - first));
      panels.add(panel);
    }
  }

  /** Returns the queries with their exact best {@code k} hits in the index in {@code folder}. */
  public static QueryWorkload answer(Path folder, List<Document> queries, int k)
      throws IOException {
    return answer(folder, queries, k, id -> true);
  }

  /**
   * Returns the queries with their exact best hits among the documents whose ids pass {@code kept}.
   */
  public static QueryWorkload answer(
      Path folder, List<Document> queries, int k, Predicate<String> kept) throws IOException {
    int threads = Runtime.getRuntime().availableProcessors();
    try (OpenIndex index = OpenIndex.open(folder);
        BuildThreads buildThreads = new BuildThreads(threads, (step, done, total) -> {})) {
      BatchExact batch = new BatchExact(index.snapshot(), queries, k);
      List<Scratch> scratch = buildThreads.perWorker(() -> batch.new Scratch());
      buildThreads.forEach(
          index.snapshot().documents().count(),
          (worker, item) -> {
            int document = (int) item;
            if (!batch.index.tombstones().isDeleted(document)
                && kept.test(batch.index.documents().id(document))) {
              scratch.get(worker).score(document);
            }
          });
      Map<String, List<Hit>> run = new LinkedHashMap<>();
      for (int q = 0; q < queries.size(); q++) {
        run.put(queries.get(q).id(), batch.hits(batch.heaps[q]));
      }
      return new QueryWorkload(queries, Run.of(run));
    }
  }

  private List<Hit> hits(ResultHeap heap) {
    heap.sort();
    List<Hit> hits = new ArrayList<>();
    for (int slot = heap.capacity() - 1; slot >= 0 && heap.slot(slot) != ScoreKeys.NONE; slot--) {
      long key = heap.slot(slot);
      hits.add(new Hit(index.documents().id(ScoreKeys.document(key)), ScoreKeys.score(key)));
    }
    return hits;
  }

  /** The buffers of one worker thread. All workers offer their scores to the same heaps. */
  private final class Scratch {
    private final RowBlock block = new RowBlock(64, index.shape().dimensions());
    private final float[] products = new float[block.capacity() * FloatPanel.WIDE];
    private final float[] best = new float[panels.size() * FloatPanel.WIDE];

    void score(int document) {
      Arrays.fill(best, Float.NEGATIVE_INFINITY);
      int tokens = index.documents().tokens(document);
      for (int done = 0; done < tokens; done += block.capacity()) {
        int count = Math.min(block.capacity(), tokens - done);
        index.vectors().read(index.documents().firstToken(document) + done, count, block.values, 0);
        for (int p = 0; p < panels.size(); p++) {
          FloatPanel panel = panels.get(p);
          Kernels.BEST.dots(panel, block, count, products, 0, panel.width());
          Kernels.BEST.foldMax(products, count, panel.width(), best, p * FloatPanel.WIDE);
        }
      }
      for (int q = 0; q < heaps.length; q++) {
        double sum = 0;
        for (int lane = starts[q]; lane < starts[q + 1]; lane++) {
          sum += best[lane];
        }
        heaps[q].offer(ScoreKeys.of((float) sum, document));
      }
    }
  }
}
