package dev.pawl.internal.dialect;

import dev.pawl.internal.sql.ScriptStatement;
import java.util.List;

/**
 * A commit that the database has demanded before a statement.
 *
 * @param alone whether the statement must then run outside any transaction, and not in a new one
 * @param takenBack the statements just before it that need not be part of the commit, and have been undone
 */
public record ForcedCommit(boolean alone, List<ScriptStatement> takenBack) {}
