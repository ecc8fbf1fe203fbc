package dev.jgem.internal.live;

import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.graph.GraphDraft;
import dev.jgem.internal.index.IndexCommit;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.layout.GraphCode;
import dev.jgem.layout.IndexShape;
import java.io.IOException;
import java.util.concurrent.CancellationException;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Does the work that follows writes: linking new documents into the graph, compaction and
 * retraining. Any thread may call {@link #run}. The task runs on that thread, with helpers, and
 * only one task runs at a time.
 */
public final class Maintenance {
  /** The work that a call of {@link Maintenance#run} asks for. */
  public enum Task {
    /** Links new documents, and compacts or retrains if {@code RewritePolicy} says that is due. */
    DUE,
    /**
     * Does what is due, and compacts even if little has changed. If compact storage holds the
     * originals of new documents, it retrains instead, in order to drop them.
     */
    COMPACT,
    /** Retrains, whether or not that is due. */
    RETRAIN
  }

  /**
   * The most documents that are linked in one commit. If several of them change the links of the
   * same neighbour, the commit stores only one revision of that neighbour.
   */
  private static final int LINK_BATCH = 256;

  private static final String LINKING = "linking documents";

  private final IndexWriter writer;
  private final int threads;
  private final BuildThreads.Progress progress;
  private final ReentrantLock workLock = new ReentrantLock(true);
  private volatile boolean closing;

  public Maintenance(IndexWriter writer, int threads, BuildThreads.Progress progress) {
    this.writer = writer;
    this.threads = threads;
    this.progress = progress;
  }

  /**
   * Runs a task for the writes that are committed so far, after waiting for any task that is
   * already running. A call of {@link #close}, or an interrupt of the calling thread, cancels the
   * task.
   *
   * @param wanted the graph that the index is to have afterwards, or null to keep its graph
   */
  public void run(Task task, @Nullable GraphCode wanted) throws IOException {
    writer.refuseInsideCommit();
    awaitTurn();
    try (BuildThreads workers = new BuildThreads(threads, progress, () -> closing)) {
      if (closing) {
        throw writer.index.closedException();
      }
      GraphCode graph = wanted == null ? last().shape().graph() : wanted;
      boolean retrains =
          task == Task.RETRAIN
              || needsTraining()
              || (task == Task.COMPACT && RewritePolicy.hasNewOriginals(last().shape()));
      if (task == Task.RETRAIN || graph != last().shape().graph()) {
        rewrite(retrains, graph, workers);
      } else if (retrains || !link(workers, true)) {
        retrainOrFallBack(task, workers);
      } else {
        compactIfDue(task, workers);
      }
    } finally {
      workLock.unlock();
    }
  }

  /**
   * Runs the work that is due, and returns true. Returns false at once if another task is running
   * or a batch has been open for a while, since the wait would take a shared thread from other
   * indexes.
   */
  boolean runDueUnlessBusy() throws IOException {
    if (workLock.isLocked() || writer.hasStalledBatch()) {
      return false;
    }
    run(Task.DUE, null);
    return true;
  }

  private void awaitTurn() {
    try {
      if (!workLock.tryLock()) {
        workLock.lockInterruptibly();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("the wait for other maintenance was interrupted");
    }
  }

  /** Frees the memory that linking keeps for the next documents, unless a task is running. */
  public void releaseScratch() {
    if (workLock.tryLock()) {
      try {
        writer.releaseScratch();
      } finally {
        workLock.unlock();
      }
    }
  }

  /** Rewrites the index, and retrains it if that is asked or it has no codebook worth keeping. */
  private void rewrite(boolean retrains, GraphCode graph, BuildThreads workers) throws IOException {
    IndexShape shape = last().shape();
    boolean needsCodebook = !shape.trained() || CompactRetraining.hasPoorCodewords(shape);
    new IndexRewriter(writer, retrains || needsCodebook, graph, workers).run();
  }

  private boolean needsTraining() {
    return RewritePolicy.hasChanged(last().shape()) && RewritePolicy.needsTraining(last());
  }

  /**
   * Retrains the index. A retraining needs more disk space and memory than the other work. So if it
   * fails, this method still links the documents and compacts if that is due, and then rethrows the
   * failure.
   */
  private void retrainOrFallBack(Task task, BuildThreads workers) throws IOException {
    try {
      rewrite(true, last().shape().graph(), workers);
    } catch (IOException | OutOfMemoryError e) {
      try {
        if (last().shape().trained()) {
          link(workers, false);
          compactIfDue(task, workers);
        }
      } catch (IOException | RuntimeException | OutOfMemoryError alsoFailed) {
        e.addSuppressed(alsoFailed);
      }
      throw e;
    }
  }

  private void compactIfDue(Task task, BuildThreads workers) throws IOException {
    if (task == Task.COMPACT
        ? RewritePolicy.hasChanged(last().shape())
            || RewritePolicy.isOutdated(last().shape())
            || RewritePolicy.supersededBytes(last()) > 0
        : RewritePolicy.needsCompaction(last())) {
      rewrite(false, last().shape().graph(), workers);
    }
  }

  /**
   * Links the documents that are unlinked when the call starts. With {@code yieldsToRetraining}, it
   * stops early and returns false if a retraining falls due.
   */
  private boolean link(BuildThreads workers, boolean yieldsToRetraining) throws IOException {
    int first = last().shape().counts().linked();
    int total = last().shape().unlinked();
    for (int done = 0; done < total; ) {
      workers.report(LINKING, done, total);
      if (yieldsToRetraining && needsTraining()) {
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
                  index.graphParts().links(),
                  index.graphParts().clusters(),
                  first + done,
                  first + done + count,
                  workers::checkCancelled);
      try (PendingCommit pending = writer.beginForMaintenance(workers::checkCancelled)) {
        pending.link(count, draft);
        pending.commit();
      }
      done += count;
    }
    if (total > 0) {
      workers.report(LINKING, total, total);
    }
    return true;
  }

  private IndexCommit last() {
    return writer.appender().last();
  }

  /** Returns whether anything was written in this generation, so that work may be due. */
  public boolean mayBeDue() {
    return last().manifest().commit() > 0;
  }

  public boolean isClosing() {
    return closing;
  }

  /** Cancels the running task, waits for it to end, and closes the writer. */
  public void close() throws IOException {
    closing = true;
    workLock.lock();
    try {
      writer.close();
    } finally {
      workLock.unlock();
    }
  }
}
