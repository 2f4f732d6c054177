/** The application that CI builds with R2DBC. */
@NullMarked
package app;

import org.jspecify.annotations.NullMarked;
