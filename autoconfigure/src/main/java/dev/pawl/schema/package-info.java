/** A schema as a value, and the editor that Java migrations change it with. Only the editor is public API. */
@NullMarked
package dev.pawl.schema;

import org.jspecify.annotations.NullMarked;
