/** From what is available, what is applied and the settings, to steps or problems. Pure, and internal. */
@NullMarked
package dev.pawl.plan;

import org.jspecify.annotations.NullMarked;
