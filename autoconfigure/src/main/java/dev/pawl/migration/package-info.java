/** The values that the rest of Pawl passes around. Types not marked as internal are public API. */
@NullMarked
package dev.pawl.migration;

import org.jspecify.annotations.NullMarked;
