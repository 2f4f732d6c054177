/** Serves what an application has left of its set-up for Flyway. Internal. */
@NullMarked
package dev.pawl.autoconfigure.flyway;

import org.jspecify.annotations.NullMarked;
