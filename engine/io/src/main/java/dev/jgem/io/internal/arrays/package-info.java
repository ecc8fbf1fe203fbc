/**
 * Reads vectors from npy, npz and safetensors arrays, with the ids and metadata beside them. Start
 * with {@link dev.jgem.io.internal.arrays.ArrayLayouts}.
 */
@NullMarked
package dev.jgem.io.internal.arrays;

import org.jspecify.annotations.NullMarked;
