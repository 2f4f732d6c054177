/** The history table. */
@NullMarked
package dev.pawl.internal.history;

import org.jspecify.annotations.NullMarked;
