/** What the auto-configuration shares with the actuator. */
@NullMarked
package dev.pawl.internal.boot;

import org.jspecify.annotations.NullMarked;
