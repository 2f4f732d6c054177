package dev.pawl.internal.source;

import dev.pawl.internal.sql.Syntax;
import java.util.List;
import java.util.Map;

/** What reading a script needs to know of the database. */
public interface ScriptEnvironment {

    /** The names of the vendor folders that count, the most specific first; the first is the database's own name. */
    List<String> vendorFolders();

    /** The rules for reading one script in a session as the pool sets it up. */
    Syntax newSyntax();

    /** The values of the placeholders that Flyway defines by itself, but for the file's name. */
    Map<String, String> builtInPlaceholders();

    /** The schema of the history table. */
    String schema();

    String historyTable();
}
