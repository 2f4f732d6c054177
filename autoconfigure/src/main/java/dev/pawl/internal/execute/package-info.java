/** Runs one migration, and keeps its history row in step. */
@NullMarked
package dev.pawl.internal.execute;

import org.jspecify.annotations.NullMarked;
