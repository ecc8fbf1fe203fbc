package dev.jgem.internal.live;

import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.graph.GraphDraft;
import dev.jgem.internal.index.IndexCommit;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.layout.IndexShape;
import java.io.IOException;
import java.util.concurrent.locks.ReentrantLock;

/** Linking, compaction and retraining. Any thread may ask, and one at a time does the work. */
public final class Maintenance {
  /** What to do. */
  public enum Task {
    /** Whatever is due. */
    DUE,
    /** That, and a compaction even if little has changed. */
    COMPACT,
    /** A retraining, due or not. */
    RETRAIN
  }

  /**
   * Documents that are linked in one commit. Those that change the same neighbour share a record.
   */
  private static final int LINK_BATCH = 256;

  private static final String LINKING = "linking documents";

  private final IndexWriter writer;
  private final int threads;
  private final BuildThreads.Progress progress;
  private final ReentrantLock working = new ReentrantLock(true);
  private volatile boolean closing;

  public Maintenance(IndexWriter writer, int threads, BuildThreads.Progress progress) {
    this.writer = writer;
    this.threads = threads;
    this.progress = progress;
  }

  /** Does a task for the writes so far. Closing, or an interrupt, cancels it. */
  public void run(Task task) throws IOException {
    writer.refuseInsideChange();
    working.lock();
    try (BuildThreads parallel = new BuildThreads(threads, progress, () -> closing)) {
      if (closing) {
        throw writer.index.closed();
      }
      if (task == Task.RETRAIN) {
        new IndexRewriter(writer, true, parallel).run();
      } else if (needsTraining()
          || (task == Task.COMPACT && RewritePolicy.hasNewOriginals(last().shape()))
          || !link(parallel, true)) {
        retrainOrMakeDo(task, parallel);
      } else {
        compactIfDue(task, parallel);
      }
    } finally {
      working.unlock();
    }
  }

  private boolean needsTraining() {
    return RewritePolicy.hasChanged(last().shape()) && RewritePolicy.training(last());
  }

  /**
   * A retraining needs the most disk and memory. If they are lacking, the rest must still be done.
   */
  private void retrainOrMakeDo(Task task, BuildThreads parallel) throws IOException {
    try {
      new IndexRewriter(writer, true, parallel).run();
    } catch (IOException | OutOfMemoryError e) {
      try {
        if (last().shape().trained()) {
          link(parallel, false);
          compactIfDue(task, parallel);
        }
      } catch (IOException | RuntimeException | OutOfMemoryError alsoFailed) {
        e.addSuppressed(alsoFailed);
      }
      throw e;
    }
  }

  private void compactIfDue(Task task, BuildThreads parallel) throws IOException {
    if (task == Task.COMPACT
        ? mayBeDue() || RewritePolicy.isOutdated(last().shape())
        : RewritePolicy.compaction(last().snapshot())) {
      IndexShape shape = last().shape();
      new IndexRewriter(
              writer, !shape.trained() || CompactRetraining.hasPoorCodewords(shape), parallel)
          .run();
    }
  }

  /**
   * Links the documents that wait now. Returns false if it gave way to a retraining that fell due.
   */
  private boolean link(BuildThreads parallel, boolean givesWay) throws IOException {
    int first = last().shape().counts().linked();
    int total = last().shape().unlinked();
    for (int done = 0; done < total; ) {
      parallel.report(LINKING, done, total);
      if (givesWay && needsTraining()) {
        return false;
      }
      int count = Math.min(LINK_BATCH, total - done);
      IndexSnapshot index = last().snapshot();
      GraphDraft draft =
          writer
              .appender()
              .insertion()
              .link(
                  index.graphInputs(),
                  index.parts().graph(),
                  index.parts().clusters(),
                  first + done,
                  first + done + count);
      try (PendingCommit change = writer.begin()) {
        change.link(count, draft);
        change.commit();
      }
      done += count;
    }
    if (total > 0) {
      parallel.report(LINKING, total, total);
    }
    return true;
  }

  private IndexCommit last() {
    return writer.appender().last();
  }

  /** Whether anything was written that may need work. */
  public boolean mayBeDue() {
    return RewritePolicy.hasChanged(last().shape());
  }

  public boolean isClosing() {
    return closing;
  }

  /** Cancels the work in hand, and closes the writer. */
  public void close() throws IOException {
    closing = true;
    writer.dropOwnChange();
    working.lock();
    try {
      writer.close();
    } finally {
      working.unlock();
    }
  }
}
