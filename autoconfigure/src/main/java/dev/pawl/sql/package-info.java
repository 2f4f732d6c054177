/** One streaming lexer and splitter, driven by a vendor's {@link dev.pawl.sql.Syntax}. Pure, and internal. */
@NullMarked
package dev.pawl.sql;

import org.jspecify.annotations.NullMarked;
