package dev.jgem.internal.live;

import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.events.EngineEvents;
import dev.jgem.internal.events.RewriteEvent;
import dev.jgem.internal.index.IndexCommit;
import dev.jgem.internal.log.WriteAheadLog;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.internal.store.GenerationWriter;
import dev.jgem.internal.store.IndexFolder;
import dev.jgem.internal.store.MetadataUpdates;
import dev.jgem.layout.AppendedCounts;
import dev.jgem.layout.FileHeader;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.GraphCode;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.Manifest;
import java.io.IOException;

/**
 * Compacts or retrains an index into a new generation, while searches and writes continue on the
 * old one.
 *
 * <p>The rewriter copies one commit of the old generation. It then catches up, in rounds, by
 * repeating on the new generation the writes that arrived meanwhile. Writers are blocked only
 * during the last catch-up and the switch of the manifest, so no write is lost between the two
 * generations. An instance does one rewrite, on the thread that is running {@link Maintenance}.
 */
final class IndexRewriter {
  /**
   * The most rounds of catching up. Without a limit, writers that outpace the rewriter would
   * postpone the switch for ever.
   */
  private static final int MAX_ROUNDS = 6;

  /**
   * The most outstanding adds and deletes that are repeated with writers blocked, except in the
   * last allowed round.
   */
  private static final int FEW_WRITES = 32;

  private final IndexWriter writer;
  private final GenerationAppender old;
  private final boolean retrains;
  private final GraphCode graph;
  private final BuildThreads threads;

  /**
   * How many of the old generation's documents have been copied, or skipped as deleted. The next
   * fields count the deletions, updates and property bytes that have been applied.
   */
  private int documentsDone;

  private int deletionsDone;
  private int updatesDone;
  private long propertyBytesDone;

  /** Prepares a rewrite whose new generation has this kind of {@code graph}. */
  IndexRewriter(IndexWriter writer, boolean retrains, GraphCode graph, BuildThreads threads) {
    this.writer = writer;
    this.retrains = retrains;
    this.graph = graph;
    this.threads = threads;
    old = writer.appender();
  }

  /**
   * Runs the rewrite. If this method throws, no commit is lost: the index is complete in either the
   * old generation or the new one.
   */
  void run() throws IOException {
    IndexFolder folder = writer.folder;
    RewriteEvent event = EngineEvents.areOn() ? new RewriteEvent() : null;
    if (event != null) {
      event.begin();
    }
    GenerationWriter files = new GenerationWriter(folder, FileHeader.VERSION);
    try {
      catchUpAndSwitch(
          new GenerationAppender(
              WriteAheadLog.unpublished(folder, write(files)), threads.threads()));
      EngineEvents.LOG.log(
          System.Logger.Level.DEBUG,
          () -> (retrains ? "retrained " : "compacted ") + folder.path());
      if (event != null) {
        event.index = folder.path().toString();
        event.retrained = retrains;
        event.documents = writer.appender().last().shape().liveDocuments();
        event.commit();
      }
    } finally {
      if (writer.appender().equals(old)) {
        folder.remove(generation -> generation == files.generation());
      }
    }
  }

  private Manifest write(GenerationWriter files) throws IOException {
    try (files) {
      IndexCommit from = old.last();
      from.verify(threads::checkCancelled);
      deletionsDone = from.shape().counts().deletions();
      updatesDone = from.snapshot().documents().updates().count();
      propertyBytesDone = from.shape().counts().propertyBytes();
      NextGenerationWriter next = new NextGenerationWriter(from, graph, files, threads);
      // The last documents may have gone since the rewrite was planned. A graph needs documents to
      // learn from.
      boolean anew =
          retrains || (from.shape().liveDocuments() == 0 && graph != from.shape().graph());
      documentsDone = anew ? from.shape().documents() : next.documentsToCompact();
      IndexShape shape = anew ? next.retrained() : next.compacted();
      return files.finish(shape, from.manifest().recipe());
    }
  }

  private void catchUpAndSwitch(GenerationAppender fresh) throws IOException {
    try {
      IndexSnapshot first = fresh.last().snapshot();
      first.fields().indexSameFieldsAs(old.last().snapshot().fields(), first.documents());
      int round = 1;
      while (!switchAfterRound(fresh, round == MAX_ROUNDS)) {
        round++;
      }
    } finally {
      GenerationAppender unused = writer.appender().equals(fresh) ? old : fresh;
      try {
        unused.releaseScratch();
        unused.log.abandon();
      } finally {
        unused.generation.retire();
      }
    }
  }

  /**
   * Runs one round of catching up. Then it switches to the new generation if few writes arrived
   * during the round, or if this is the {@code last} round. Returns whether it switched.
   */
  private boolean switchAfterRound(GenerationAppender fresh, boolean last) throws IOException {
    catchUp(fresh, threads::report);
    fresh.log.syncAhead();
    return writer.switchTo(
        fresh,
        threads::checkCancelled,
        () -> {
          AppendedCounts now = old.last().shape().counts();
          long updates = (long) old.last().snapshot().documents().updates().count() - updatesDone;
          boolean due =
              last
                  || updates + now.documents() - documentsDone + now.deletions() - deletionsDone
                      <= FEW_WRITES;
          if (due) {
            // Report no progress: the user's listener must not run while writers are blocked.
            catchUp(fresh, (step, done, total) -> threads.checkCancelled());
          }
          return due;
        });
  }

  private void catchUp(GenerationAppender fresh, BuildThreads.Progress progress)
      throws IOException {
    IndexCommit now = old.last();
    DocumentCopier source = new DocumentCopier(now);
    DocumentTable documents = source.documents;
    int deletions = now.shape().counts().deletions();

    try (PendingCommit pending = new PendingCommit(fresh, () -> {})) {
      for (; deletionsDone < deletions; deletionsDone++) {
        int document = now.snapshot().tombstones().deletions().get(deletionsDone);
        if (document < documentsDone) {
          pending.delete(documents.idBytes(document));
        }
      }
      MetadataUpdates updates = documents.updates();
      for (; updatesDone < updates.count(); updatesDone++) {
        int document = updates.document(updatesDone);
        if (document < documentsDone && source.isLive(document) && updates.isCurrent(updatesDone)) {
          pending.setMetadata(documents.idBytes(document), updates.fields(updatesDone));
        }
      }
      for (int first = documentsDone; documentsDone < documents.count(); documentsDone++) {
        progress.report("catching up", documentsDone - first, documents.count() - first);
        if (source.isLive(documentsDone)) {
          pending.addCopy(source, documentsDone);
        }
      }
      pending.addProperties(now.payloads().of(FileKind.PROPERTIES).asSlice(propertyBytesDone));
      propertyBytesDone = now.shape().counts().propertyBytes();
      pending.commit();
    }
  }
}
