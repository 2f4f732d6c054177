/** Opens connections as the pool would, and sends Pawl's own statements. */
@NullMarked
package dev.pawl.internal.jdbc;

import org.jspecify.annotations.NullMarked;
