/** The editor with which Java migrations change a schema. */
@NullMarked
package dev.pawl.schema;

import org.jspecify.annotations.NullMarked;
