/** The application that CI builds on each Spring Boot. */
@NullMarked
package app;

import org.jspecify.annotations.NullMarked;
