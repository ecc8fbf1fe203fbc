/**
 * The records that implement the API's sealed result interfaces. Users see only the interfaces, so
 * a record can gain components without breaking their record patterns. Start at {@link
 * dev.jgem.internal.results.DefaultSearchStats}.
 *
 * <p>The compiler lets a sealed interface permit a class of another package only within a named
 * module, so this library must be compiled with its {@code module-info.java}. The compiled classes
 * also work on the class path, provided that these records are public.
 */
@NullMarked
package dev.jgem.internal.results;

import org.jspecify.annotations.NullMarked;
