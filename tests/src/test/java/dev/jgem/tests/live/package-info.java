/** An index under writes, crashes and damage, against a model of what it should hold. */
@NullMarked
package dev.jgem.tests.live;

import org.jspecify.annotations.NullMarked;
