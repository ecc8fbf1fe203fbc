/** A small web service that stores notes and searches them. */
@NullMarked
package example;

import org.jspecify.annotations.NullMarked;
