package dev.jgem.lucene.internal.format;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.apache.lucene.index.MergeState;
import org.apache.lucene.index.SegmentWriteState;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * Notices that a merge was aborted, during the long steps that write nothing. Only the merge's own
 * thread asks Lucene, and any thread may read the answer.
 *
 * <p>Lucene 10.4 has no method for the question. Its concurrent scheduler throws from a write once
 * a megabyte has passed, so there this class writes and deletes a file of that size now and then.
 */
final class AbortWatch implements BooleanSupplier {
  private static final long PERIOD_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
  private static final int PROBE_BUFFERS = 1 + (1 << 20) / PayloadFile.BUFFER_BYTES;
  private static final Optional<Method> CHECK_ABORTED =
      Arrays.stream(MergeState.class.getMethods())
          .filter(method -> method.getName().equals("checkAborted"))
          .findFirst();

  private final Thread owner = Thread.currentThread();
  private final SegmentWriteState state;
  private final SegmentNames names;
  private final MergeState merge;
  private long lastNanos = System.nanoTime();
  private int probes;
  private volatile @Nullable IOException failure;

  AbortWatch(SegmentWriteState state, SegmentNames names, MergeState merge) {
    this.state = state;
    this.names = names;
    this.merge = merge;
  }

  @Override
  public boolean getAsBoolean() {
    if (owner.equals(Thread.currentThread())
        && failure == null
        && (CHECK_ABORTED.isPresent() || System.nanoTime() - lastNanos > PERIOD_NANOS)) {
      try {
        ask();
      } catch (IOException e) {
        failure = e;
      }
    }
    return failure != null;
  }

  private void ask() throws IOException {
    if (CHECK_ABORTED.isEmpty()) {
      probe();
      lastNanos = System.nanoTime();
      return;
    }
    try {
      CHECK_ABORTED.get().invoke(merge);
    } catch (InvocationTargetException e) {
      throw IOUtils.rethrowAlways(e.getCause());
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }

  private void probe() throws IOException {
    String name = names.ofPart(probes++).file("tmp");
    byte[] zeros = new byte[PayloadFile.BUFFER_BYTES];
    try (IndexOutput out = state.directory.createOutput(name, state.context)) {
      for (int i = 0; i < PROBE_BUFFERS; i++) {
        out.writeBytes(zeros, zeros.length);
      }
    } finally {
      IOUtils.deleteFilesIgnoringExceptions(state.directory, name);
    }
  }

  /** Returns what Lucene should see of a cancellation: its own exception, if it threw one. */
  IOException causeOf(CancellationException cancellation) {
    return Objects.requireNonNullElseGet(
        failure,
        () ->
            (IOException)
                new InterruptedIOException("the merge was interrupted").initCause(cancellation));
  }
}
