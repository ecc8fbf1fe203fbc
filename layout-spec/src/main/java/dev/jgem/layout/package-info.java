/**
 * The on-disk format of an index: its files, their headers and its commits. The subpackage {@code
 * records} describes what lies within each file. {@code FORMAT.md} in this module is the written
 * specification. In the code, start with {@link dev.jgem.layout.Manifest}, which describes one
 * commit, and {@link dev.jgem.layout.IndexShape}, which gives the size of each file. Every type
 * here is immutable or stateless.
 */
@NullMarked
package dev.jgem.layout;

import org.jspecify.annotations.NullMarked;
