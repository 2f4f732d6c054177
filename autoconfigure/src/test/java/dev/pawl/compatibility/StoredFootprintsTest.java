package dev.pawl.compatibility;

import static dev.pawl.internal.model.FindingCode.IN_DOUBT;
import static dev.pawl.support.ReleasedFootprint.newName;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pawl.Migrator;
import dev.pawl.support.Engine;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.ReleasedFootprint;
import dev.pawl.support.TestDatabase;
import dev.pawl.support.WatchedDataSource;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.jdbc.core.JdbcTemplate;

/** A replica of the first release and one of this build can each settle what the other had in flight when it died. */
class StoredFootprintsTest {

    private static final String IN_FLIGHT = "SELECT in_flight_statement, in_flight_line, in_flight_checksum,"
            + " in_flight_footprint FROM schema_migrations WHERE in_flight_footprint IS NOT NULL";

    static Stream<Arguments> footprints() {
        return ReleasedFootprint.ALL.stream()
                .flatMap(released -> Stream.of(Engine.values())
                        .filter(engine -> engine.isEnabled()
                                && released.engine() == (engine.isMySqlFamily() ? Engine.MARIADB : engine))
                        .map(engine -> Arguments.of(new TestDatabase(engine), released)));
    }

    /** Words may follow, since the release passes over them. */
    @ParameterizedTest(name = "{0}: {1}", allowZeroInvocations = true)
    @MethodSource("footprints")
    void whatIsWrittenBeginsWithWhatTheReleaseWrote(TestDatabase db, ReleasedFootprint released) {
        String footprint = prepare(db, released);
        List<String> seen = new ArrayList<>();
        WatchedDataSource watched = new WatchedDataSource(db.pool()).watchedBy((connection, method, call) -> {
            if (seen.isEmpty() && method.getName().matches("execute.*|commit")) {
                Stream.of(db.query(IN_FLIGHT)).filter(row -> !row.isEmpty()).forEach(seen::add);
            }
            return call.call();
        });

        Migrator.builder(watched).settings(db.settings()).build().migrate();

        assertThat(seen).singleElement().asString().startsWith("1:1:" + released.checksum() + ":" + footprint);
    }

    @ParameterizedTest(name = "{0}: {1}", allowZeroInvocations = true)
    @MethodSource("footprints")
    void aStatementThatTheReleaseDidNotRunIsSettled(TestDatabase db, ReleasedFootprint released) {
        announce(db, released.checksum(), prepare(db, released));
        if (released.effect() != null) {
            assertThat(db.query(named(db, released.effect()))).isNotEqualTo("1");
        }

        assertSettles(db, released);
    }

    @ParameterizedTest(name = "{0}: {1}", allowZeroInvocations = true)
    @MethodSource("footprints")
    void aStatementThatTheReleaseRanIsSettled(TestDatabase db, ReleasedFootprint released) {
        announce(db, released.checksum(), prepare(db, released));
        new JdbcTemplate(db.pool()).execute(named(db, released.statement()));

        assertSettles(db, released);
    }

    @OnDatabases(Engine.POSTGRESQL)
    void anIndexThatTheReleaseLeftInvalidIsBuiltAgain(TestDatabase db) {
        ReleasedFootprint released = ReleasedFootprint.ALL.stream()
                .filter(each -> each.statement().startsWith("CREATE INDEX CONCURRENTLY i"))
                .findFirst()
                .orElseThrow();
        announce(db, released.checksum(), prepare(db, released));
        db.execute("INSERT INTO t VALUES (1), (1)");
        assertThatThrownBy(() -> db.execute("CREATE UNIQUE INDEX CONCURRENTLY i ON t (n)"))
                .hasMessageContaining("could not create unique index");

        assertSettles(db, released);
        assertThat(db.query("SELECT indisvalid FROM pg_index WHERE indrelid = 't'::regclass"))
                .isEqualTo("t");
    }

    private static void assertSettles(TestDatabase db, ReleasedFootprint released) {
        if (released.effect() == null) {
            assertThat(db.failureCodes()).containsExactly(IN_DOUBT);
            assertThat(db.history()).isEqualTo("1 2:PARTIAL@0");
        } else {
            db.migrate();
            assertThat(db.history()).isEqualTo("1 2");
            assertThat(db.query(named(db, released.effect()))).isEqualTo("1");
        }
    }

    /** Leaves the statement pending, and returns the footprint that the release would write for it now. */
    private static String prepare(TestDatabase db, ReleasedFootprint released) {
        if (released.statement().contains("${name}")) {
            db.finallyExecute(named(db, released.statement().replaceFirst("CREATE (\\w+)", "DROP $1 IF EXISTS")));
        }
        db.settings().getBackup().setEnabled(false);
        db.settings().getPlaceholders().put("name", newName(db));
        db.write("001_before.sql", String.join(";\n", released.before())).migrate();
        db.write("002_statement.sql", released.statement());
        return released.footprint().apply(db);
    }

    private static void announce(TestDatabase db, String checksum, String footprint) {
        new JdbcTemplate(db.pool()).update("""
                INSERT INTO schema_migrations (applied_order, version, name, kind, script, state, statements_done,
                  progress_line, progress_checksum, in_flight_statement, in_flight_line, in_flight_checksum,
                  in_flight_footprint, applied_at, applied_by, duration_ms)
                SELECT 2, '2', 'statement', 'SQL', '002_statement.sql', 'PARTIAL', 0, 0, '', 1, 1, ?, ?,
                  applied_at, applied_by, 0 FROM schema_migrations""", checksum, footprint);
    }

    private static String named(TestDatabase db, String sql) {
        return sql.replace("${name}", newName(db));
    }
}
