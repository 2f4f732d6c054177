package dev.pawl.internal.history;

import static dev.pawl.internal.model.FindingCode.DATABASE_NEWER;
import static dev.pawl.internal.model.FindingCode.HALF_APPLIED;
import static dev.pawl.support.Engine.H2;
import static dev.pawl.support.Engine.SQLITE;
import static dev.pawl.support.FailureAssert.assertThatFailure;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pawl.HistoryEntry;
import dev.pawl.internal.dialect.Outcome;
import dev.pawl.migration.Kind;
import dev.pawl.migration.RepairAction;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;

/** Rows that this release would not have written so. */
class HistoryReadingTest {

    private static void applyWithALaterKind(TestDatabase db) {
        db.write("001_a.sql", "").write("002_b.sql", "CREATE TABLE b (n INT);").migrate();
        db.execute("UPDATE schema_migrations SET kind = 'FUTURE' WHERE version = '2'");
    }

    @OnDatabases(SQLITE)
    void anUnknownKindCountsAsAppliedAndForANewerDatabase(TestDatabase db) {
        applyWithALaterKind(db);
        assertThat(db.migrate()).isEmpty();
        assertThat(db.migrator().history()).extracting(HistoryEntry::kind).containsExactly(Kind.SQL, Kind.UNKNOWN);

        db.delete("002_b.sql");
        assertThatFailure(db).hasCodes(DATABASE_NEWER).contains("it has version 2");
        db.settings().setAllowNewer(true);
        assertThat(db.migrate()).isEmpty();
        assertThat(db.write("003_c.sql", "").migrate()).containsExactly("003_c.sql");
    }

    @OnDatabases(SQLITE)
    void aHalfAppliedRowOfAnUnknownKindIsNeverWritten(TestDatabase db) {
        applyWithALaterKind(db);
        db.execute("UPDATE schema_migrations SET state = 'PARTIAL', statements_done = 1, in_flight_statement = 2,"
                + " in_flight_line = 2, in_flight_checksum = 'x', in_flight_footprint = '" + Outcome.REPEATABLE
                + "' WHERE version = '2'");
        String before = db.query("SELECT * FROM schema_migrations");

        assertThatFailure(db)
                .hasCodes(HALF_APPLIED)
                .inFiles("002_b.sql")
                .contains("of a kind")
                .doesNotContain("mode=repair");
        assertThatThrownBy(() -> db.repair(2, RepairAction.MARK_APPLIED)).hasMessageContaining("a later release");

        assertThat(db.query("SELECT * FROM schema_migrations")).isEqualTo(before);
    }

    @OnDatabases(H2)
    void nullStandsForAnEmptyText(TestDatabase db) {
        db.write("001.sql", "").migrate();
        for (String column : new String[] {"name", "script", "applied_by", "progress_checksum"}) {
            db.execute(
                    "ALTER TABLE schema_migrations ALTER COLUMN " + column + " SET NULL",
                    "UPDATE schema_migrations SET " + column + " = NULL");
        }

        assertThat(db.migrator().history().get(0))
                .extracting(HistoryEntry::name, HistoryEntry::script, HistoryEntry::appliedBy)
                .containsExactly("", "", "");
        db.repair(1, RepairAction.ACCEPT_CHECKSUM);
        assertThat(db.query("SELECT count(progress_checksum) FROM schema_migrations"))
                .isEqualTo("1");
    }
}
