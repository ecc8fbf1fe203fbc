/** Reads vectors from npy, npz and safetensors arrays, with the ids and metadata beside them. */
@NullMarked
package dev.jgem.io.internal.arrays;

import org.jspecify.annotations.NullMarked;
