/** From the properties to migrators and their runs, for an application and for the command line alike. */
@NullMarked
package dev.pawl.internal.boot;

import org.jspecify.annotations.NullMarked;
