/** All that is peculiar to MySQL and MariaDB. Internal. */
@NullMarked
package dev.pawl.mysql;

import org.jspecify.annotations.NullMarked;
