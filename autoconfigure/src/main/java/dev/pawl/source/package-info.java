/** Finds migration files and reads their names, directives and text. Internal. */
@NullMarked
package dev.pawl.source;

import org.jspecify.annotations.NullMarked;
