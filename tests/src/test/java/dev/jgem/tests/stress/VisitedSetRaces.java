package dev.jgem.tests.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import dev.jgem.internal.concurrent.VisitedSet;
import java.lang.foreign.MemorySegment;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.ZZZZ_Result;
import org.openjdk.jcstress.infra.results.ZZ_Result;

/** Lists the allowed outcomes when two threads mark documents in one {@link VisitedSet}. */
public final class VisitedSetRaces {
  private VisitedSetRaces() {}

  /** Returns a set for several threads. It is on the heap, because jcstress creates millions. */
  private static VisitedSet shared() {
    VisitedSet set = new VisitedSet(MemorySegment.ofArray(new long[1]));
    set.reset(true);
    return set;
  }

  @JCStressTest
  @Outcome(
      id = {"true, false", "false, true"},
      expect = ACCEPTABLE,
      desc = "One path gets it.")
  @Outcome(expect = FORBIDDEN, desc = "The document is scored twice, or never.")
  @State
  public static class SameDocument {
    private final VisitedSet set = shared();

    @Actor
    public void first(ZZ_Result result) {
      result.r1 = set.visit(7);
    }

    @Actor
    public void second(ZZ_Result result) {
      result.r2 = set.visit(7);
    }
  }

  @JCStressTest
  @Outcome(id = "true, true, false, false", expect = ACCEPTABLE, desc = "Both marks stay.")
  @Outcome(expect = FORBIDDEN, desc = "One write undid the other.")
  @State
  public static class SameWord {
    private final VisitedSet set = shared();

    @Actor
    public void first(ZZZZ_Result result) {
      result.r1 = set.visit(7);
    }

    @Actor
    public void second(ZZZZ_Result result) {
      result.r2 = set.visit(8);
    }

    @Arbiter
    public void after(ZZZZ_Result result) {
      result.r3 = set.visit(7);
      result.r4 = set.visit(8);
    }
  }
}
