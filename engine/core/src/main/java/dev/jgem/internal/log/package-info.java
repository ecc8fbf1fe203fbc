/**
 * The write-ahead log, which makes commits durable, and the recovery that reads it after a crash.
 */
@NullMarked
package dev.jgem.internal.log;

import org.jspecify.annotations.NullMarked;
