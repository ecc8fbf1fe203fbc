/**
 * The arrays that the kernels read and write, each in the layout that suits its loops. Start with
 * {@link dev.jgem.internal.operand.FloatPanel}, which explains how vectors are put into SIMD lanes.
 * Fields that are marked as scratch belong to the kernels.
 */
@NullMarked
package dev.jgem.internal.operand;

import org.jspecify.annotations.NullMarked;
