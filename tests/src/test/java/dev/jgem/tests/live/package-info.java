/**
 * Tests of an index under writes, crashes and damage. They compare the index with a {@code Model}
 * of what it should hold. Start reading at {@code ModelTest}, and then {@code CrashTest}.
 */
@NullMarked
package dev.jgem.tests.live;

import org.jspecify.annotations.NullMarked;
