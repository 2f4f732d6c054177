package dev.pawl.postgresql;

import dev.pawl.database.Jdbc;
import java.sql.SQLException;
import java.util.List;

/** What the open transaction has done, as its own locks tell. They outlive a rollback to a savepoint. */
final class SessionLocks {

    /** A relation that the transaction has dropped may have been a sequence. A cached one does not show its use. */
    private static final String SEQUENCES = """
            SELECT relation || ' ' || coalesce(
              CASE WHEN seqcache = 1 AND has_sequence_privilege(seqrelid, 'SELECT, USAGE')
                THEN pg_sequence_last_value(seqrelid)::text WHEN seqrelid IS NOT NULL THEN random()::text END, '')
            FROM pg_locks LEFT JOIN pg_class c ON c.oid = relation LEFT JOIN pg_sequence ON seqrelid = relation
            WHERE pid = pg_backend_pid() AND locktype = 'relation' AND mode = 'RowExclusiveLock'
              AND coalesce(relkind, 'S') = 'S' ORDER BY 1""";

    private static final String CHANGED_ENUMS = """
            SELECT 1 FROM pg_locks JOIN pg_enum ON enumtypid = objid WHERE pid = pg_backend_pid()
              AND classid = 'pg_type'::regclass AND mode = 'ExclusiveLock'""";

    private final Jdbc jdbc;

    SessionLocks(Jdbc jdbc) {
        this.jdbc = jdbc;
    }

    /** Each sequence that it has used, with its position. */
    List<String> sequences() throws SQLException {
        return jdbc.strings(SEQUENCES);
    }

    boolean hasChangedEnum() throws SQLException {
        return jdbc.exists(CHANGED_ENUMS + " LIMIT 1");
    }

    /** Whether the message names a value of an enum that it has changed. */
    boolean hasChangedEnumNamedIn(String message) throws SQLException {
        return jdbc.exists(CHANGED_ENUMS + " AND strpos(?, enumlabel) > 0 LIMIT 1", message);
    }
}
