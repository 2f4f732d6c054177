/** All that is peculiar to H2, which applications' own tests often run on. Internal. */
@NullMarked
package dev.pawl.h2;

import org.jspecify.annotations.NullMarked;
