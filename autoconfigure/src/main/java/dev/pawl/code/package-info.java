/** Migrations written in Java. */
@NullMarked
package dev.pawl.code;

import org.jspecify.annotations.NullMarked;
