package dev.jgem.internal.kernel;

import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/**
 * The vector shapes of this machine. They must be constants for C2 to use registers. For the same
 * reason no method in this package takes or returns a vector: C2 does not always inline one,
 * however small, and then allocates on every call.
 */
final class VectorShapes {
  /** The preferred width, cut to a power of two and to the 16 floats of a narrow panel. */
  static final int BITS =
      Math.min(512, Integer.highestOneBit(VectorShape.preferredShape().vectorBitSize()));

  static final VectorSpecies<Float> FLOATS = VectorSpecies.of(float.class, shape(BITS));
  static final VectorSpecies<Integer> INTS = VectorSpecies.of(int.class, shape(BITS));
  static final int LANES = FLOATS.length();

  /** As many shorts as there are floats. */
  static final VectorSpecies<Short> SHORT_PER_FLOAT =
      VectorSpecies.of(short.class, shape(BITS / 2));

  /** As many bytes as there are floats, or twice that at 128 bits: no vector has four bytes. */
  static final VectorSpecies<Byte> BYTE_PER_FLOAT = VectorSpecies.of(byte.class, shape(BITS / 4));

  static final VectorSpecies<Short> SHORTS = VectorSpecies.of(short.class, shape(BITS));

  /** As many bytes as {@link #SHORTS} has shorts. */
  static final VectorSpecies<Byte> BYTE_PER_SHORT = VectorSpecies.of(byte.class, shape(BITS / 2));

  static final VectorSpecies<Byte> NARROW_BYTES = ByteVector.SPECIES_128;
  static final VectorSpecies<Byte> WIDE_BYTES = ByteVector.SPECIES_256;
  static final VectorSpecies<Short> NARROW_SHORTS =
      VectorSpecies.of(short.class, shape(Math.min(BITS, 256)));
  static final VectorSpecies<Short> WIDE_SHORTS = ShortVector.SPECIES_512;

  private VectorShapes() {}

  private static VectorShape shape(int bits) {
    return VectorShape.forBitSize(Math.max(64, bits));
  }
}
