/** All that is peculiar to SQLite. Internal. */
@NullMarked
package dev.pawl.sqlite;

import org.jspecify.annotations.NullMarked;
