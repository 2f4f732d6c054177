/** The application that CI builds with classes from jOOQ. */
@NullMarked
package app;

import org.jspecify.annotations.NullMarked;
