package dev.pawl.database;

import dev.pawl.sql.Statement;
import java.util.List;

/**
 * A JDBC call by which a Java migration hands over or runs SQL.
 *
 * @param prepared whether the SQL was given earlier, to be prepared or batched
 * @param statements those of the SQL; of a batch, at least the first two
 */
public record CodeCall(String method, boolean prepared, List<Statement> statements) {}
