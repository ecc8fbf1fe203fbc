package dev.jgem.internal.live;

import dev.jgem.internal.build.BuildPlan;
import dev.jgem.internal.graph.GraphInsertion;
import dev.jgem.internal.index.IndexCommit;
import dev.jgem.internal.index.OpenGeneration;
import dev.jgem.internal.log.WriteAheadLog;
import dev.jgem.internal.memory.FilePayloads;
import dev.jgem.internal.store.IndexFiles;
import dev.jgem.layout.IndexShape;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** One generation, on disk and in memory, for whoever has the turn to write. */
final class GenerationAppender {
  final WriteAheadLog journal;
  final OpenGeneration generation;

  private @Nullable NewDocumentEncoder placement;

  /** For whoever does the upkeep, who needs no turn to use it. */
  private @Nullable GraphInsertion insertion;

  /** Takes the journal over, and abandons it if it fails. */
  GenerationAppender(WriteAheadLog journal) throws IOException {
    this.journal = journal;
    try {
      generation = new OpenGeneration(journal.current());
    } catch (IOException | RuntimeException | Error e) {
      journal.abandon();
      throw e;
    }
  }

  IndexCommit last() {
    return generation.commit();
  }

  /** Whether memory fell behind the disk, as only a lack of memory can make it. */
  boolean isBroken() {
    return !journal.current().equals(last().files());
  }

  NewDocumentEncoder placement() {
    if (placement == null) {
      placement = new NewDocumentEncoder(last().snapshot(), journal.files, generation.arena);
    }
    return placement;
  }

  GraphInsertion insertion() {
    if (insertion == null) {
      insertion =
          new GraphInsertion(
              last().snapshot().parts().codebook(),
              BuildPlan.of(last().manifest().recipe(), last().shape()).graph(),
              generation.arena);
    }
    return insertion;
  }

  /** Makes what was appended durable, and then shows it to searches. */
  void commit(IndexShape shape) throws IOException {
    IndexFiles next =
        journal.prepare(placement == null ? shape : shape.with(placement.finish(shape.counts())));
    FilePayloads payloads = generation.map(next);
    try {
      journal.commit(next.manifest(), payloads);
    } finally {
      if (journal.current().equals(next)) {
        generation.advance(next, payloads);
      }
    }
  }

  /** Forgets what was appended since the last commit. */
  void rollBack() {
    if (placement != null) {
      placement.discard();
    }
    journal.rollBack();
  }
}
