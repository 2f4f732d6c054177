/** The values that all other packages pass around: the configuration, history rows and findings. */
@NullMarked
package dev.pawl.internal.model;

import org.jspecify.annotations.NullMarked;
