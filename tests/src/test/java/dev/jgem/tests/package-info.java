/**
 * Tests that cross modules or processes, mainly of the command line. Start reading at {@code
 * CommandFixture} and {@code Jgem}, which most of the tests use.
 */
@NullMarked
package dev.jgem.tests;

import org.jspecify.annotations.NullMarked;
