/**
 * jcstress tests of the lock-free structures that the threads of one query share. Start reading at
 * {@code StressTest}, which runs them.
 */
@NullMarked
package dev.jgem.tests.stress;

import org.jspecify.annotations.NullMarked;
