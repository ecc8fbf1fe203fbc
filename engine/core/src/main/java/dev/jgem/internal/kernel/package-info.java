/**
 * The inner loops of searches and builds, in SIMD and in scalar code. This is the only package that
 * uses the Vector API.
 *
 * <p>Start with {@link dev.jgem.internal.kernel.Kernels}, which specifies every loop, and {@link
 * dev.jgem.internal.operand.FloatPanel}, which explains the data layout. {@code ScalarKernels}
 * shows each loop in plain Java, and {@code VectorKernels} leads to the SIMD versions.
 */
@NullMarked
package dev.jgem.internal.kernel;

import org.jspecify.annotations.NullMarked;
