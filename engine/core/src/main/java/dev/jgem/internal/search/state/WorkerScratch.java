package dev.jgem.internal.search.state;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Holds one scratch object for each thread of a team, and creates each on first use. */
public final class WorkerScratch<T> {
  private final List<@Nullable T> values;
  private final Supplier<T> factory;

  public WorkerScratch(int workers, Supplier<T> factory) {
    values = new ArrayList<>(Collections.<@Nullable T>nCopies(workers, null));
    this.factory = factory;
  }

  /**
   * Returns a worker's scratch object. Only one thread at a time may use a given index, which holds
   * if the index is the worker or the part number of a team's job.
   */
  public T get(int worker) {
    T value = values.get(worker);
    if (value == null) {
      value = factory.get();
      values.set(worker, value);
    }
    return value;
  }
}
