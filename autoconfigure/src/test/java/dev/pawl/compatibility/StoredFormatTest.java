package dev.pawl.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.support.Engine;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;

/** Format 1, written out. Later releases must open it, so this test may gain formats but never change one. */
class StoredFormatTest {

    private static final String FORMAT_1 = """
            CREATE TABLE schema_migrations (
              applied_order INTEGER NOT NULL PRIMARY KEY, version VARCHAR(255) UNIQUE, name TEXT NOT NULL,
              kind VARCHAR(20) NOT NULL, script TEXT NOT NULL, checksum VARCHAR(128), content_checksum VARCHAR(64),
              state VARCHAR(20) NOT NULL, statements_done BIGINT NOT NULL, progress_line INTEGER NOT NULL,
              progress_checksum VARCHAR(64) NOT NULL, in_flight_statement BIGINT, in_flight_line INTEGER,
              in_flight_checksum VARCHAR(64), in_flight_footprint TEXT, applied_at TEXT NOT NULL,
              applied_by TEXT NOT NULL, duration_ms BIGINT NOT NULL, adopted_from TEXT) WITHOUT ROWID""";

    private static final String APPLIED = """
            INSERT INTO schema_migrations VALUES (1, '1', 't', 'SQL', '001_t.sql',
              'cffe5b0b31e19be6cce1059f1510d5db51bc0b34f24f15a8da281530764eace3',
              '1575167e48c60252904d76d19549699d6c5e425fec0194192275ce612d706681',
              'APPLIED', 1, 2, '0', NULL, NULL, NULL, NULL, '2026-01-02T03:04:05.678Z', 'app', 12, NULL)""";

    private static final String KILLED_IN_VACUUM = """
            INSERT INTO schema_migrations VALUES (2, '2', 'row', 'SQL', '002_row.sql', NULL, NULL,
              'PARTIAL', 1, 1, '6a27b3edf2c839dc', 2, 2, '0', 'repeatable', '2026-01-02T03:04:06Z', 'app', 3, NULL)""";

    @OnDatabases(Engine.SQLITE)
    void opensAndResumesFormatOne(TestDatabase db) {
        db.execute(FORMAT_1, APPLIED, KILLED_IN_VACUUM, "CREATE TABLE t (s TEXT)", "INSERT INTO t VALUES ('é')");
        db.write("001_t.sql", "-- +migrate Up\nCREATE TABLE t (s TEXT);\n")
                .write("002_row.sql", "INSERT INTO t VALUES ('é');\nVACUUM;");
        db.settings().setStrict(true);
        assertThat(db.failure()).as("the checksum still matches").doesNotContain("001_t.sql");

        db.settings().setStrict(false);
        assertThat(db.write("001_t.sql", "-- +migrate Up\nCREATE TABLE t(\n  s TEXT -- edited\n)")
                        .migrate())
                .containsExactly("002_row.sql");

        assertThat(db.query("SELECT s FROM t")).isEqualTo("é");
        assertThat(db.migrator().history().get(0).appliedAt()).isEqualTo("2026-01-02T03:04:05.678Z");
    }
}
