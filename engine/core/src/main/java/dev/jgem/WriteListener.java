package dev.jgem;

import java.io.IOException;

/**
 * Observes the writes of an index. The listener is called on the thread that wrote or ran the
 * maintenance, so it must be fast and thread-safe. A runtime exception from it is logged, and does
 * not affect the write. Each method does nothing by default.
 *
 * @see Index#addWriteListener
 */
public interface WriteListener {
  /**
   * Called when a batch has been committed.
   *
   * @param added the documents that it added, including those that replace others
   * @param deleted the documents that it deleted or replaced
   * @param updated the documents whose metadata it updated
   * @param nanos the time from the call that began the batch, including any wait for other writes
   */
  default void onCommit(int added, int deleted, int updated, long nanos) {}

  /** Called when a write is about to throw because of the disk, a timeout or an interrupt. */
  default void onWriteFailure(IOException failure) {}

  /** Called when maintenance has failed, whether in the background or in a call such as compact. */
  default void onMaintenanceFailure(Throwable failure) {}
}
