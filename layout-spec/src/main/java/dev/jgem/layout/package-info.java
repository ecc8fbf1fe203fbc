/**
 * The on-disk format of an index: the offsets, sizes and codes of every file. {@code FORMAT.md} in
 * this module is the written specification. In the code, start with {@link
 * dev.jgem.layout.Manifest}, which describes one commit, and {@link dev.jgem.layout.IndexShape},
 * which gives the size of each file. Every type here is immutable or stateless.
 */
@NullMarked
package dev.jgem.layout;

import org.jspecify.annotations.NullMarked;
