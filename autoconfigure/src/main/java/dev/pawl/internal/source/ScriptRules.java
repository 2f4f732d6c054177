package dev.pawl.internal.source;

import dev.pawl.internal.sql.Syntax;
import java.util.List;

/** What reading scripts needs to know of a kind of database. */
public interface ScriptRules {

    /** The names of the vendor folders that count, the most specific first; the first is the database's own name. */
    List<String> vendorFolders();

    /** The rules for reading one script from its start. */
    Syntax newSyntax();
}
