/** What the text module shares with the command line. Nothing here is part of the API. */
@NullMarked
package dev.jgem.text.internal;

import org.jspecify.annotations.NullMarked;
