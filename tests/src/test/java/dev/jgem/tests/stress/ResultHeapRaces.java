package dev.jgem.tests.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import dev.jgem.internal.concurrent.ResultHeap;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.JJJ_Result;
import org.openjdk.jcstress.infra.results.JJ_Result;
import org.openjdk.jcstress.infra.results.ZZJ_Result;

/** Lists the allowed outcomes when two threads offer keys to one {@link ResultHeap}. */
public final class ResultHeapRaces {
  private ResultHeapRaces() {}

  private static ResultHeap full(long... keys) {
    ResultHeap heap = new ResultHeap();
    heap.reset(keys.length);
    for (long key : keys) {
      heap.offer(key);
    }
    return heap;
  }

  @JCStressTest
  @Outcome(id = "40, 50, 60", expect = ACCEPTABLE, desc = "Exactly the best three.")
  @Outcome(expect = FORBIDDEN, desc = "A better key was lost, or one is held twice.")
  @State
  public static class KeepsTheBest {
    private final ResultHeap heap = full(10, 20, 30);

    @Actor
    public void first() {
      heap.offer(60);
      heap.offer(25);
    }

    @Actor
    public void second() {
      heap.offer(40);
      heap.offer(50);
    }

    @Arbiter
    public void after(JJJ_Result result) {
      heap.sort();
      result.r1 = heap.slot(0);
      result.r2 = heap.slot(1);
      result.r3 = heap.slot(2);
    }
  }

  @JCStressTest
  @Outcome(id = "true, true, 30", expect = ACCEPTABLE, desc = "20 got in, and 30 pushed it out.")
  @Outcome(id = "false, true, 30", expect = ACCEPTABLE, desc = "30 came first.")
  @Outcome(expect = FORBIDDEN, desc = "The better key was refused or overwritten.")
  @State
  public static class OneSlotForTwo {
    private final ResultHeap heap = full(10, 99);

    @Actor
    public void first(ZZJ_Result result) {
      result.r1 = heap.offer(20);
    }

    @Actor
    public void second(ZZJ_Result result) {
      result.r2 = heap.offer(30);
    }

    @Arbiter
    public void after(ZZJ_Result result) {
      heap.sort();
      result.r3 = heap.slot(0);
    }
  }

  @JCStressTest
  @Outcome(
      id = "(10|20|30), (10|20|30)",
      expect = ACCEPTABLE,
      desc = "The true tau, or an older one.")
  @Outcome(expect = FORBIDDEN, desc = "Tau is too high, and would end a path that still matters.")
  @State
  public static class FloorIsALowerBound {
    private final ResultHeap heap = full(10, 20, 30);

    @Actor
    public void first(JJ_Result result) {
      heap.offer(40);
      result.r1 = heap.floor();
    }

    @Actor
    public void second(JJ_Result result) {
      heap.offer(50);
      result.r2 = heap.floor();
    }
  }
}
