/** The few operations that Pawl needs of a database, its history table, and running a script. Internal. */
@NullMarked
package dev.pawl.database;

import org.jspecify.annotations.NullMarked;
