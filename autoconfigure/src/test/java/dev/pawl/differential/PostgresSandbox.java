package dev.pawl.differential;

import com.zaxxer.hikari.HikariDataSource;
import dev.pawl.support.Engine;
import java.io.File;
import java.net.URI;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.springframework.jdbc.core.JdbcTemplate;

/** A PostgreSQL database, of which scripts use the schemas public and side. */
final class PostgresSandbox extends Sandbox {

    private static final String NEW_TRANSACTION = "COMMIT; BEGIN;";

    /** The dependencies lead to a schema's objects by index, which stays quick as the catalog fills with dead rows. */
    private static final String SCHEMA = """
            WITH own AS MATERIALIZED (
              SELECT objid FROM pg_depend WHERE refclassid = 'pg_namespace'::regclass
                AND refobjid IN (to_regnamespace('public'), to_regnamespace('side'))
                AND objid IS DISTINCT FROM to_regclass('schema_migrations'))
            SELECT fact.* FROM own, LATERAL (
              SELECT 'relation ' || relkind::text, oid::regclass::text,
                  concat_ws(' ', relpersistence, reloptions, relispartition, obj_description(oid, 'pg_class'),
                    CASE WHEN relkind IN ('v', 'm') THEN pg_get_viewdef(oid) END)
                FROM pg_class WHERE oid = objid
              UNION ALL SELECT 'column', attrelid::regclass::text,
                  concat_ws(' ', attname, format_type(atttypid, atttypmod), attnotnull, attidentity,
                    (SELECT pg_get_expr(adbin, adrelid) FROM pg_attrdef WHERE adrelid = attrelid AND adnum = attnum))
                FROM pg_attribute WHERE attrelid = objid AND attnum > 0 AND NOT attisdropped
              UNION ALL SELECT 'index', pg_get_indexdef(indexrelid), indisvalid::text
                FROM pg_index WHERE indrelid = objid
              UNION ALL SELECT 'constraint', conname::text, pg_get_constraintdef(oid)
                FROM pg_constraint WHERE conrelid = objid
              UNION ALL SELECT 'trigger', pg_get_triggerdef(oid), tgenabled::text
                FROM pg_trigger WHERE tgrelid = objid AND NOT tgisinternal
              UNION ALL SELECT 'routine', oid::regprocedure::text, prosrc FROM pg_proc WHERE oid = objid
              UNION ALL SELECT 'label', enumtypid::regtype::text, enumsortorder || ' ' || enumlabel
                FROM pg_enum WHERE enumtypid = objid) fact""";

    private static final String PSQL = findPsql();

    private final HikariDataSource pawls = new HikariDataSource();

    PostgresSandbox() {
        super(Engine.POSTGRESQL);
        database.pool().setConnectionInitSql("SET enable_seqscan = off; SET jit = off");
        pawls.setJdbcUrl(database.url());
        pawls.setMaximumPoolSize(1);
    }

    /** A new connection would cost more than the script does. */
    @Override
    DataSource forPawl() {
        new JdbcTemplate(pawls).execute("DISCARD ALL");
        return pawls;
    }

    @Override
    public void close() {
        pawls.close();
        super.close();
    }

    @Override
    List<String> keywords() throws SQLException {
        try (Connection connection = connect()) {
            return column(connection, "SELECT word FROM pg_get_keywords()");
        }
    }

    @Override
    void reset(List<String> fixture) throws SQLException {
        execute(List.of("DROP SCHEMA IF EXISTS public, side CASCADE; CREATE SCHEMA public;" + Script.text(fixture)));
    }

    @Override
    Snapshot snapshot() throws SQLException {
        try (Connection connection = connect()) {
            List<List<String>> schema = rows(connection, SCHEMA);
            List<String> facts = new ArrayList<>(labelled("object", schema));
            Map<String, String> counters = new HashMap<>();
            for (List<String> object : schema) {
                String name = object.get(1);
                if (object.get(0).matches("relation [rm]")) {
                    facts.addAll(labelled("row of " + name, rows(connection, "TABLE " + name)));
                } else if (object.get(0).equals("relation S")) {
                    List<String> at = rows(connection, "SELECT last_value, is_called::text FROM " + name)
                            .get(0);
                    counters.put(name, "SELECT setval('%s', %s, %s)".formatted(name, at.get(0), at.get(1)));
                }
            }
            return new Snapshot(facts, counters);
        }
    }

    @Override
    Client client() {
        URI address = Client.address(database.url());
        ProcessBuilder psql = new ProcessBuilder(
                PSQL, "-Xqw", "--single-transaction", "-v", "ON_ERROR_STOP=1", "-v", "VERBOSITY=verbose", "-f", "-");
        psql.environment()
                .putAll(Map.of(
                        "PGHOST", address.getHost(),
                        "PGPORT", String.valueOf(address.getPort()),
                        "PGDATABASE", database.name(),
                        "PGUSER", Client.parameter(database.url(), "user"),
                        "PGPASSWORD", Client.parameter(database.url(), "password"),
                        "PGCLIENTENCODING", "UTF8"));
        return new Client(psql, Pattern.compile(":(\\d+): ERROR"));
    }

    /** What follows the end of a transaction is grouped into the next, and a ROLLBACK undoes only its own block. */
    @Override
    List<String> forClient(List<String> statements) {
        List<String> adapted = new ArrayList<>(statements);
        for (int i = 0; i < statements.size(); i++) {
            String statement = statements.get(i);
            if (Script.beginsUndoneBlock(statements, i)) {
                adapted.set(i, NEW_TRANSACTION);
            } else if (Script.commits(statement) || Script.rollsBack(statement)) {
                adapted.set(i, statement + " BEGIN;");
            }
        }
        return adapted;
    }

    @Override
    Optional<String> remedy(String statement, String error) {
        if (error.matches("(?s).*ERROR:  (25001|2D000).*")) {
            return Optional.of("COMMIT; " + statement + " BEGIN;");
        }
        if (error.contains("ERROR:  55P04")) {
            return Optional.of(NEW_TRANSACTION + " " + statement);
        }
        // Every deferrable constraint in the grammar is initially deferred.
        return error.contains("pending trigger events")
                ? Optional.of("SET CONSTRAINTS ALL IMMEDIATE; " + statement + " SET CONSTRAINTS ALL DEFERRED;")
                : Optional.empty();
    }

    @Override
    boolean canHideEffects(String statement, Script script) {
        return statement.startsWith("CALL") || statement.matches("(?s)DO .*COMMIT;.*");
    }

    @Override
    boolean isWaitedFor(Connection holder) throws SQLException {
        return !rows(
                        holder,
                        "SELECT 1 FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY (pg_blocking_pids(pid))")
                .isEmpty();
    }

    /** On Debian the program on the path is a wrapper, which takes longer to start than psql takes to run. */
    private static String findPsql() {
        return Stream.ofNullable(new File("/usr/lib/postgresql").listFiles())
                .flatMap(Stream::of)
                .map(version -> new File(version, "bin/psql"))
                .filter(File::canExecute)
                .map(File::getPath)
                .max(Comparator.naturalOrder())
                .orElse("psql");
    }
}
