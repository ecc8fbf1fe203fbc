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
import dev.jgem.layout.AppendedCounts;
import dev.jgem.layout.FileHeader;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.Manifest;
import java.io.IOException;

/**
 * Compacts or retrains an index into a new generation, while searches and writes go on in the old
 * one. It then repeats those writes, and holds the writers up only for the last few.
 */
final class IndexRewriter {
  /** Writers that are faster than the catching up would otherwise put off the end for ever. */
  private static final int MAX_ROUNDS = 6;

  private static final int FEW_WRITES = 32;

  private final IndexWriter writer;
  private final GenerationAppender old;
  private final boolean retrains;
  private final BuildThreads parallel;

  /** How far the new generation has followed the old one's documents and deletions. */
  private int documentsDone;

  private int deletionsDone;
  private long propertyBytesDone;

  IndexRewriter(IndexWriter writer, boolean retrains, BuildThreads parallel) {
    this.writer = writer;
    this.retrains = retrains;
    this.parallel = parallel;
    old = writer.appender();
  }

  /** If it throws, the index has all that it had, in one generation or the other. */
  void run() throws IOException {
    IndexFolder folder = writer.folder;
    RewriteEvent event = EngineEvents.areOn() ? new RewriteEvent() : null;
    if (event != null) {
      event.begin();
    }
    GenerationWriter files = new GenerationWriter(folder, FileHeader.VERSION);
    try {
      follow(new GenerationAppender(WriteAheadLog.unpublished(folder, write(files))));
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
      from.verify(parallel::checkCancelled);
      documentsDone = retrains ? from.shape().documents() : from.shape().counts().linked();
      deletionsDone = from.shape().counts().deletions();
      propertyBytesDone = from.shape().counts().propertyBytes();
      NextGenerationWriter next = new NextGenerationWriter(from, files, parallel);
      IndexShape shape = retrains ? next.retrained() : next.compacted();
      return files.finish(shape, from.manifest().recipe());
    }
  }

  private void follow(GenerationAppender fresh) throws IOException {
    try {
      IndexSnapshot first = fresh.last().snapshot();
      first.fields().prepareLike(old.last().snapshot().fields(), first.documents());
      int round = 1;
      while (!switchAfterRound(fresh, round == MAX_ROUNDS)) {
        round++;
      }
    } finally {
      GenerationAppender loser = writer.appender().equals(fresh) ? old : fresh;
      try {
        loser.journal.abandon();
      } finally {
        loser.generation.retire();
      }
    }
  }

  /** Catches up, and switches if little was written meanwhile. */
  private boolean switchAfterRound(GenerationAppender fresh, boolean last) throws IOException {
    catchUp(fresh, parallel::report);
    fresh.journal.syncAhead();
    return writer.switchTo(
        fresh,
        () -> {
          AppendedCounts now = old.last().shape().counts();
          boolean due =
              last
                  || (long) now.documents() - documentsDone + now.deletions() - deletionsDone
                      <= FEW_WRITES;
          if (due) { // The user's listener must not run while writers wait.
            catchUp(fresh, (step, done, total) -> parallel.checkCancelled());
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

    try (PendingCommit change = new PendingCommit(fresh, () -> {})) {
      for (; deletionsDone < deletions; deletionsDone++) {
        int document = now.snapshot().tombstones().deletions().get(deletionsDone);
        if (document < documentsDone) {
          change.delete(documents.idBytes(document));
        }
      }
      for (int first = documentsDone; documentsDone < documents.count(); documentsDone++) {
        progress.report("catching up", documentsDone - first, documents.count() - first);
        if (source.isLive(documentsDone)) {
          change.add(
              documents.idBytes(documentsDone),
              documents.metadata(documentsDone),
              source.rows(documentsDone),
              documents.tokens(documentsDone));
        }
      }
      change.addProperties(now.payloads().of(FileKind.PROPERTIES).asSlice(propertyBytesDone));
      propertyBytesDone = now.shape().counts().propertyBytes();
      change.commit();
    }
  }
}
