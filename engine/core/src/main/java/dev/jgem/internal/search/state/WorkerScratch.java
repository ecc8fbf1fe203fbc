package dev.jgem.internal.search.state;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Scratch for each thread of a team, made when that thread first needs it. */
public final class WorkerScratch<T> {
  private final List<@Nullable T> values;
  private final Supplier<T> factory;

  public WorkerScratch(int workers, Supplier<T> factory) {
    values = new ArrayList<>(Collections.<@Nullable T>nCopies(workers, null));
    this.factory = factory;
  }

  /** Only one thread at a time may ask for the same one, as the steps of a team ensure. */
  public T get(int worker) {
    T value = values.get(worker);
    if (value == null) {
      value = factory.get();
      values.set(worker, value);
    }
    return value;
  }
}
