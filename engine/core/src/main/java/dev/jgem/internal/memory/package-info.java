/** Arrays, matrices and a hash table in native or mapped memory. */
@NullMarked
package dev.jgem.internal.memory;

import org.jspecify.annotations.NullMarked;
