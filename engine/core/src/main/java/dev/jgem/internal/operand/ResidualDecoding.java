package dev.jgem.internal.operand;

/**
 * The parts of a codebook that {@code Kernels.decode} needs. Nobody may modify the arrays.
 *
 * @param codewords the codewords of each subspace
 * @param mean the origin of the working space, with one value for each dimension
 * @param scale the unit of the working space
 */
@SuppressWarnings("ArrayRecordComponent") // Instances are never compared.
public record ResidualDecoding(RowBlock[] codewords, float[] mean, float scale) {}
