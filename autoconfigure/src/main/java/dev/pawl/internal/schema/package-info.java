/** A schema as a value, and its differences. */
@NullMarked
package dev.pawl.internal.schema;

import org.jspecify.annotations.NullMarked;
