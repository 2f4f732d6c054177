/** Pawl on the command line, for builds and deployment jobs. */
@NullMarked
package dev.pawl.cli;

import org.jspecify.annotations.NullMarked;
