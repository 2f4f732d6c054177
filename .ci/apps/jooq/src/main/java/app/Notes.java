package app;

import static app.generated.Tables.NOTE;

import java.util.List;
import org.jooq.DSLContext;

/** Compiles only if the build has migrated a database, and jOOQ has read it. */
final class Notes {

    private Notes() {}

    static List<Long> ids(DSLContext sql) {
        return sql.select(NOTE.ID).from(NOTE).fetch(NOTE.ID);
    }
}
