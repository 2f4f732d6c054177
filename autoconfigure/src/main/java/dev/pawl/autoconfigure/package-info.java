/** Everything that knows Spring Boot. Apart from the auto-configuration's name and the properties, it is internal. */
@NullMarked
package dev.pawl.autoconfigure;

import org.jspecify.annotations.NullMarked;
