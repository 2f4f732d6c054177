/** All that needs flyway-core, which is optional. */
@NullMarked
package dev.pawl.internal.flyway;

import org.jspecify.annotations.NullMarked;
