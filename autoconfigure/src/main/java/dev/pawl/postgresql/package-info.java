/** All that is peculiar to PostgreSQL. Internal. */
@NullMarked
package dev.pawl.postgresql;

import org.jspecify.annotations.NullMarked;
