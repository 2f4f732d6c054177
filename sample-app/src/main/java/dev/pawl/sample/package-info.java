/** Slush: a writer's works, and their submissions to journals. */
@NullMarked
package dev.pawl.sample;

import org.jspecify.annotations.NullMarked;
