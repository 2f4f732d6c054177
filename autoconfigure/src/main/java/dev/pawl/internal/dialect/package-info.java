/** What a vendor implements. Start at {@link dev.pawl.internal.dialect.Database}. */
@NullMarked
package dev.pawl.internal.dialect;

import org.jspecify.annotations.NullMarked;
