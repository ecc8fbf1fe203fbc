/**
 * Computes qEMD, the distance by which the graph links documents (the paper's section 4.2). Start
 * with {@link dev.jgem.internal.emd.QuantizedEmd}.
 */
@NullMarked
package dev.jgem.internal.emd;

import org.jspecify.annotations.NullMarked;
