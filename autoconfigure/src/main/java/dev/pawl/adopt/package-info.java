/** Reads other tools' histories. Internal. */
@NullMarked
package dev.pawl.adopt;

import org.jspecify.annotations.NullMarked;
