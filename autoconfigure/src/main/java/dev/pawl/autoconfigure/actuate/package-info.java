/** What the actuator shows of the migrations. Internal; the JSON is the public part. */
@NullMarked
package dev.pawl.autoconfigure.actuate;

import org.jspecify.annotations.NullMarked;
