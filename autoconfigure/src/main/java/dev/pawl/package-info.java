/** Pawl without Spring Boot: start at {@link dev.pawl.Migrator}. */
@NullMarked
package dev.pawl;

import org.jspecify.annotations.NullMarked;
