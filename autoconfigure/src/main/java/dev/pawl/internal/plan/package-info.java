/** From what is available, what is applied and the settings, to steps or problems. */
@NullMarked
package dev.pawl.internal.plan;

import org.jspecify.annotations.NullMarked;
