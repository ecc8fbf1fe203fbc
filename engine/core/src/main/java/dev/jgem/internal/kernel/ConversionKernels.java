package dev.jgem.internal.kernel;

import static dev.jgem.internal.kernel.VectorShapes.BYTE_PER_FLOAT;
import static dev.jgem.internal.kernel.VectorShapes.FLOATS;
import static dev.jgem.internal.kernel.VectorShapes.INTS;
import static dev.jgem.internal.kernel.VectorShapes.LANES;
import static dev.jgem.internal.kernel.VectorShapes.SHORT_PER_FLOAT;
import static dev.jgem.internal.kernel.VectorShapes.SUBSPACE;
import static dev.jgem.layout.records.ScalarLayouts.F16;
import static dev.jgem.layout.records.ScalarLayouts.I8;
import static dev.jgem.layout.records.TokenLayout.SUBSPACE_DIMENSIONS;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.jgem.internal.operand.ResidualDecoding;
import dev.jgem.internal.operand.RowBlock;
import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShuffle;

/** SIMD conversions between float32 and float16 or bytes. */
final class ConversionKernels {
  /**
   * Adding this constant to a small float leaves the nearest integer in the low bits of the sum,
   * which is cheaper than a float-to-int conversion.
   */
  static final float ROUNDER = 0x1.8p23f;

  /**
   * The bits of {@link #ROUNDER}. The sums are clamped as ints, whose minimum and maximum are
   * single instructions.
   */
  static final int ROUNDER_BITS = 0x4B400000;

  private static final int HALF_BITS = 0x8FFFE000;
  private static final float HALF_TO_FLOAT = 0x1p112f;

  private static final VectorShuffle<Float> SWAP_8 = swap(8);
  private static final VectorShuffle<Float> SWAP_4 = swap(4);
  private static final VectorShuffle<Float> SWAP_2 = swap(2);
  private static final VectorShuffle<Float> SWAP_1 = swap(1);

  private ConversionKernels() {}

  private static VectorShuffle<Float> swap(int distance) {
    return VectorShuffle.fromOp(FLOATS, lane -> (lane ^ distance) % LANES);
  }

  /**
   * Converts float16 to float32. The Vector API has no such conversion, but C2 vectorises this
   * plain loop with the processor's own instruction.
   */
  static void widen(MemorySegment halves, long offset, float[] out, int outOffset, int count) {
    for (int i = 0; i < count; i++) {
      out[outOffset + i] = Float.float16ToFloat(halves.get(F16, offset + 2L * i));
    }
  }

  static void scale(
      MemorySegment bytes, long offset, float step, float[] out, int outOffset, int count) {
    int i = 0;
    for (; i <= count - BYTE_PER_FLOAT.length(); i += LANES) {
      ((FloatVector)
              ByteVector.fromMemorySegment(BYTE_PER_FLOAT, bytes, offset + i, LITTLE_ENDIAN)
                  .convertShape(VectorOperators.B2F, FLOATS, 0))
          .mul(step)
          .intoArray(out, outOffset + i);
    }
    for (; i < count; i++) {
      out[outOffset + i] = bytes.get(I8, offset + i) * step;
    }
  }

  /** Uses vectors of 128 bits on any processor, because that is the size of a codeword. */
  static void decode(
      ResidualDecoding codebook,
      MemorySegment residuals,
      long record,
      float gain,
      float[] out,
      int at) {
    RowBlock[] codewords = codebook.codewords();
    float[] mean = codebook.mean();
    int whole = mean.length / SUBSPACE_DIMENSIONS;
    FloatVector scales = FloatVector.broadcast(SUBSPACE, codebook.scale());
    FloatVector gains = FloatVector.broadcast(SUBSPACE, gain);
    for (int s = 0; s < whole; s++) {
      int codeword = (residuals.get(I8, record + s) & 0xFF) * SUBSPACE_DIMENSIONS;
      int d = s * SUBSPACE_DIMENSIONS;
      FloatVector.fromArray(SUBSPACE, out, at + d)
          .add(FloatVector.fromArray(SUBSPACE, codewords[s].values, codeword))
          .mul(scales)
          .add(FloatVector.fromArray(SUBSPACE, mean, d))
          .mul(gains)
          .intoArray(out, at + d);
    }
    ScalarKernels.decodeFrom(whole, codebook, residuals, record, gain, out, at);
  }

  /**
   * Converts each float16 in its register. A shift and a mask move the sign, exponent and fraction
   * into place, and a multiplication then corrects the exponent's bias.
   */
  static float squaredDistance(MemorySegment halves, long offsetA, long offsetB, int length) {
    FloatVector sum = FloatVector.zero(FLOATS);
    for (int i = 0; i < length; i += LANES) {
      FloatVector a =
          ((IntVector)
                  ShortVector.fromMemorySegment(
                          SHORT_PER_FLOAT, halves, offsetA + 2L * i, LITTLE_ENDIAN)
                      .convertShape(VectorOperators.S2I, INTS, 0))
              .lanewise(VectorOperators.LSHL, 13)
              .and(HALF_BITS)
              .reinterpretAsFloats()
              .mul(HALF_TO_FLOAT);
      FloatVector b =
          ((IntVector)
                  ShortVector.fromMemorySegment(
                          SHORT_PER_FLOAT, halves, offsetB + 2L * i, LITTLE_ENDIAN)
                      .convertShape(VectorOperators.S2I, INTS, 0))
              .lanewise(VectorOperators.LSHL, 13)
              .and(HALF_BITS)
              .reinterpretAsFloats()
              .mul(HALF_TO_FLOAT);
      FloatVector x = a.sub(b);
      sum = x.fma(x, sum);
    }
    // The lanes are added in a fixed order. The order of reduceLanes changes once the JIT compiles
    // it, so two builds of the same input would differ.
    if (LANES > 8) {
      sum = sum.add(sum.rearrange(SWAP_8));
    }
    if (LANES > 4) {
      sum = sum.add(sum.rearrange(SWAP_4));
    }
    sum = sum.add(sum.rearrange(SWAP_2));
    return sum.add(sum.rearrange(SWAP_1)).lane(0);
  }

  static void toBytes(
      float[] scores,
      int from,
      int to,
      int width,
      float[] base,
      float[] scale,
      byte[] out,
      int outOffset) {
    int end = (to - from) * width;
    int first = from * width;
    for (int at = 0; at < end; at += LANES) {
      int lane = at & (width - 1);
      FloatVector rounded =
          FloatVector.fromArray(FLOATS, scores, first + at)
              .sub(FloatVector.fromArray(FLOATS, base, lane))
              .fma(
                  FloatVector.fromArray(FLOATS, scale, lane),
                  FloatVector.broadcast(FLOATS, ROUNDER));
      ((ByteVector)
              rounded
                  .reinterpretAsInts()
                  .max(ROUNDER_BITS + Byte.MIN_VALUE)
                  .min(ROUNDER_BITS + Byte.MAX_VALUE)
                  .convertShape(VectorOperators.I2B, BYTE_PER_FLOAT, 0))
          .intoArray(out, outOffset + at);
    }
  }
}
