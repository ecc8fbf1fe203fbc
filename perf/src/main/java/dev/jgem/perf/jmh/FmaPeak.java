package dev.jgem.perf.jmh;

import java.util.concurrent.TimeUnit;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Measures the hardware limit for {@link KernelBenchmark#maxSim} with 32 query tokens: the time
 * that one core needs for the same number of fused multiply-adds. The operations form ten
 * independent chains, which stay in registers.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(1)
@Warmup(iterations = 2, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 3, time = 300, timeUnit = TimeUnit.MILLISECONDS)
public class FmaPeak {
  private static final VectorSpecies<Float> FLOATS = FloatVector.SPECIES_PREFERRED;
  private static final int STEPS =
      32 * KernelBenchmark.TOKENS * KernelBenchmark.DIMENSIONS / FLOATS.length() / 10;

  private final float[] values = new float[2 * FLOATS.length()];

  @Benchmark
  public float[] peak() {
    FloatVector x = FloatVector.fromArray(FLOATS, values, 0);
    FloatVector a = x.add(1);
    FloatVector b = x.add(2);
    FloatVector c = x.add(3);
    FloatVector d = x.add(4);
    FloatVector e = x.add(5);
    FloatVector f = x.add(6);
    FloatVector g = x.add(7);
    FloatVector h = x.add(8);
    FloatVector i = x.add(9);
    FloatVector j = x.add(10);
    for (int step = 0; step < STEPS; step++) {
      a = x.fma(x, a);
      b = x.fma(x, b);
      c = x.fma(x, c);
      d = x.fma(x, d);
      e = x.fma(x, e);
      f = x.fma(x, f);
      g = x.fma(x, g);
      h = x.fma(x, h);
      i = x.fma(x, i);
      j = x.fma(x, j);
    }
    a.add(b)
        .add(c)
        .add(d)
        .add(e)
        .add(f)
        .add(g)
        .add(h)
        .add(i)
        .add(j)
        .intoArray(values, FLOATS.length());
    return values;
  }
}
