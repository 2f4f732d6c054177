/** One streaming lexer and splitter, driven by a vendor's {@link dev.pawl.internal.sql.Syntax}. */
@NullMarked
package dev.pawl.internal.sql;

import org.jspecify.annotations.NullMarked;
