package dev.pawl.internal.dialect;

import dev.pawl.internal.sql.ScriptStatement;
import java.sql.Statement;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A JDBC call by which a Java migration hands over or runs SQL.
 *
 * @param prepared whether the SQL was given earlier, to be prepared or batched
 * @param statements those of the SQL; of a batch, at least the first two
 * @param readToEnd false if the text being handed over goes on with something that cannot be read as SQL
 * @param target the driver's statement on which the call runs SQL; null if it does not
 * @param batch the texts that were added to that statement's batch
 */
public record CodeCall(
        String method,
        boolean prepared,
        List<ScriptStatement> statements,
        boolean readToEnd,
        @Nullable Statement target,
        List<String> batch) {}
