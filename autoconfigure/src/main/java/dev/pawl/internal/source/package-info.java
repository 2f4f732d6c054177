/** Finds migration files and reads their names, directives and text. */
@NullMarked
package dev.pawl.internal.source;

import org.jspecify.annotations.NullMarked;
