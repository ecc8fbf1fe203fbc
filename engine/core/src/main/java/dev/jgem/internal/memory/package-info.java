/**
 * Arrays, matrices and a hash table in native or mapped memory, for data that grows with the
 * corpus. Start with {@link dev.jgem.internal.memory.VectorRows}, the interface through which
 * stored vectors are read.
 */
@NullMarked
package dev.jgem.internal.memory;

import org.jspecify.annotations.NullMarked;
