package dev.pawl.internal.source;

import static dev.pawl.support.Engine.SQLITE;
import static dev.pawl.support.Fixtures.SNAPSHOT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DirectivesTest {

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            -- +migrate Up notransactoin            | has an unknown option
            -- +migrate Depends:                    | names no version
            -- +migrate Depends: one                | names 'one', which is not a version
            SELECT 1; -- +migrate Depends: 1        | must come before any SQL
            SELECT 1; -- +migrate Up                | must come once, before any SQL
            /* +migrate Up */                       | must be a comment that begins with --
            -- +migrate                             | is unknown
            -- +migrate Depends: 1                  | circular: 001_x.sql -> 001_x.sql
            """)
    void refusesAMalformedDirective(String script, String fault) {
        try (TestDatabase db = new TestDatabase(SQLITE)) {
            assertThat(db.write("001_x.sql", script).failure()).contains(fault);
        }
    }

    @OnDatabases(SQLITE)
    void aDownSectionNeverRunsAndIsNotEvenRead(TestDatabase db) {
        db.write("001_t.sql", "-- +migrate Up\nCREATE TABLE t (n)\n-- +migrate Down\nDROP TABLE t; it's prose")
                .migrate();

        assertThat(db.tables()).isEqualTo("t");
    }

    @OnDatabases(SQLITE)
    void theSnapshotDirectiveIsRequiredInASnapshotAndRefusedElsewhere(TestDatabase db) {
        assertThat(db.write("schema.sql", "CREATE TABLE t (n);")
                        .write("001_x.sql", SNAPSHOT)
                        .failure())
                .contains("schema.sql does not say which version", "001_x.sql has a Snapshot directive");
    }
}
