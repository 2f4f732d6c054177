/** Reads other tools' histories. */
@NullMarked
package dev.pawl.internal.takeover;

import org.jspecify.annotations.NullMarked;
