package dev.jgem.internal.kernel;

import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/**
 * The vector species for this processor. They must be constants, or C2 does not keep vectors in
 * registers.
 *
 * <p>For the same reason, no method in this package takes or returns a vector. C2 does not always
 * inline a method, however small, and a vector that crosses a call is allocated every time.
 */
final class VectorShapes {
  /**
   * The preferred vector width in bits, rounded down to a power of two and limited to the 16 floats
   * of a narrow panel.
   */
  static final int BITS =
      Math.min(512, Integer.highestOneBit(VectorShape.preferredShape().vectorBitSize()));

  static final VectorSpecies<Float> FLOATS = VectorSpecies.of(float.class, shape(BITS));
  static final VectorSpecies<Integer> INTS = VectorSpecies.of(int.class, shape(BITS));
  static final int LANES = FLOATS.length();

  /** Shorts, with as many lanes as {@link #FLOATS}. */
  static final VectorSpecies<Short> SHORT_PER_FLOAT =
      VectorSpecies.of(short.class, shape(BITS / 2));

  /**
   * Bytes, with as many lanes as {@link #FLOATS}. At 128 bits there are twice as many, because the
   * smallest vector has eight bytes.
   */
  static final VectorSpecies<Byte> BYTE_PER_FLOAT = VectorSpecies.of(byte.class, shape(BITS / 4));

  static final VectorSpecies<Short> SHORTS = VectorSpecies.of(short.class, shape(BITS));

  /** Bytes, with as many lanes as {@link #SHORTS}. */
  static final VectorSpecies<Byte> BYTE_PER_SHORT = VectorSpecies.of(byte.class, shape(BITS / 2));

  static final VectorSpecies<Byte> NARROW_BYTES = ByteVector.SPECIES_128;
  static final VectorSpecies<Byte> WIDE_BYTES = ByteVector.SPECIES_256;

  /** The floats of one codeword. */
  static final VectorSpecies<Float> SUBSPACE = FloatVector.SPECIES_128;

  private VectorShapes() {}

  private static VectorShape shape(int bits) {
    return VectorShape.forBitSize(Math.max(64, bits));
  }
}
