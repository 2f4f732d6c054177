/** Helpers for testing an application's migrations. They throw {@link AssertionError}, and need no test framework. */
@NullMarked
package dev.pawl.testing;

import org.jspecify.annotations.NullMarked;
