package dev.jgem.internal.live;

import dev.jgem.internal.build.BuildPlan;
import dev.jgem.internal.graph.GraphInsertion;
import dev.jgem.internal.index.IndexCommit;
import dev.jgem.internal.index.OpenGeneration;
import dev.jgem.internal.log.WriteAheadLog;
import dev.jgem.internal.memory.FilePayloads;
import dev.jgem.internal.memory.ScratchArena;
import dev.jgem.internal.store.IndexFiles;
import dev.jgem.layout.IndexShape;
import java.io.IOException;
import java.lang.foreign.Arena;
import org.jspecify.annotations.Nullable;

/**
 * Commits to one generation, and keeps its state on disk and its state in memory in step.
 *
 * <p>Once the generation is published, a thread must have the turn of the {@link IndexWriter} to
 * append, commit or roll back. Before that, only the thread that runs the rewrite uses it. Any
 * thread may call {@link #last}.
 */
final class GenerationAppender {
  private static final long SMALL_INDEX_BYTES = 64 << 20;

  final WriteAheadLog log;
  final OpenGeneration generation;

  /** The most threads that encode added documents. */
  private final int threads;

  private @Nullable NewDocumentEncoder encoder;

  /**
   * Links documents into the graph. Only the thread that is running {@link Maintenance} uses it, so
   * it needs no turn.
   */
  private @Nullable GraphInsertion insertion;

  private final Arena linkingArena = new ScratchArena();

  /** Takes ownership of the log. If the generation cannot be opened, the log is abandoned. */
  GenerationAppender(WriteAheadLog log, int threads) throws IOException {
    this.threads = threads;
    this.log = log;
    try {
      generation = new OpenGeneration(log.current());
    } catch (IOException | RuntimeException | Error e) {
      log.abandon();
      throw e;
    }
  }

  IndexCommit last() {
    return generation.commit();
  }

  /**
   * Returns whether a commit is stored on disk but failed to load into memory. Only running out of
   * memory should cause that.
   */
  boolean isBroken() {
    return !log.current().equals(last().files());
  }

  NewDocumentEncoder encoder() {
    if (encoder == null) {
      encoder = new NewDocumentEncoder(last().snapshot(), log.files, threads);
    }
    return encoder;
  }

  GraphInsertion insertion() {
    if (insertion == null) {
      insertion =
          new GraphInsertion(
              last().snapshot().trainedParts().codebook(),
              BuildPlan.of(last().manifest().recipe(), last().shape()).graph(),
              linkingArena);
    }
    return insertion;
  }

  /**
   * Makes what was appended durable, and then publishes it to searches. If the log throws after the
   * commit has taken effect on disk, the commit is still published, so that memory and disk agree.
   */
  void commit(IndexShape shape) throws IOException {
    IndexFiles next =
        log.prepare(encoder == null ? shape : shape.with(encoder.finish(shape.counts())));
    FilePayloads payloads = generation.map(next);
    try {
      log.commit(next.manifest(), payloads);
    } finally {
      if (log.current().equals(next)) {
        generation.advance(next, payloads);
      }
    }
  }

  /** Frees the memory and closes the files that later writes would reuse. They make them again. */
  void releaseScratch() {
    encoder = null;
    insertion = null;
    linkingArena.close();
    log.files.rest();
  }

  /** Discards whatever was appended since the last commit. Every commit ends with this call. */
  void rollBack() {
    if (encoder != null) {
      encoder.discard();
    }
    log.rollBack();
    // A JVM may have hundreds of small indexes, and opening a file costs far less than a sync.
    if (last().shape().diskBytes() < SMALL_INDEX_BYTES) {
      log.files.rest();
    }
  }
}
