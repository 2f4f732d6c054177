package dev.pawl.internal.history;

import static dev.pawl.internal.model.FindingCode.BAD_HISTORY;
import static dev.pawl.internal.model.FindingCode.HARMS_HISTORY;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.Engine.SQLITE;
import static dev.pawl.support.FailureAssert.assertThatFailure;
import static dev.pawl.support.Fixtures.withRow;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pawl.migration.RepairAction;
import dev.pawl.support.Code;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.util.List;

/** Harm to the history that a script's text does not show. */
class HistoryGuardTest {

    @OnDatabases({SQLITE, POSTGRESQL})
    void hiddenHarmIsNoticedBeforeTheCommit(TestDatabase db) {
        withRow(db);
        for (String harm : List.of(
                "DELETE FROM schema_migrations",
                "DROP TABLE schema_migrations",
                "UPDATE schema_migrations SET version = '9'")) {
            assertThatFailure(
                            db,
                            Code.migration(
                                    "2", context -> context.jdbc().sql(harm).update()))
                    .hasCodes(HARMS_HISTORY)
                    .contains("It was rolled back; the database is at version 1");
        }
        if (db.engine() == POSTGRESQL) {
            assertThatFailure(
                            db.write("002_x.sql", "DO $$ BEGIN EXECUTE 'TRUNCATE t, schema_' || 'migrations'; END $$"))
                    .hasCodes(HARMS_HISTORY)
                    .contains("It was rolled back");
        }
        assertThat(db.history()).isEqualTo("1");
        assertThat(db.query("SELECT n FROM t")).isEqualTo("1");
    }

    @OnDatabases(SQLITE)
    void harmByATriggerIsFoundAtTheEndOfTheRun(TestDatabase db) {
        withRow(db).execute("CREATE TRIGGER g AFTER INSERT ON t BEGIN DELETE FROM schema_migrations; END");

        assertThatFailure(db.write("002_x.sql", "INSERT INTO t VALUES (2);"))
                .hasCodes(HARMS_HISTORY)
                .contains("Pawl has put its rows back");
        assertThat(db.migrate()).isEmpty();
        assertThat(db.history()).isEqualTo("1 2");
    }

    @OnDatabases(POSTGRESQL)
    void aWriteToTheHistoryThatChangesNoRowFailsTheMigration(TestDatabase db) {
        withRow(db)
                .execute(
                        "CREATE FUNCTION swallow() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END'",
                        "CREATE TRIGGER g BEFORE INSERT ON schema_migrations FOR EACH ROW EXECUTE FUNCTION swallow()");

        assertThatFailure(db.write("002_x.sql", "DELETE FROM t;"))
                .hasCodes(BAD_HISTORY)
                .contains("changed 0 rows", "It was rolled back");
        assertThat(db.query("SELECT n FROM t")).isEqualTo("1");
    }

    @OnDatabases(POSTGRESQL)
    void soDoesOneThatFindsAnotherRowThanItLeft(TestDatabase db) {
        withRow(db).write("002_x.sql", """
                INSERT INTO t VALUES (2); COMMIT;
                DO $$ BEGIN UPDATE schema_migrations SET statements_done = 7 WHERE version = '2'; END $$;
                """);

        assertThatFailure(db).hasCodes(BAD_HISTORY).contains("is not as Pawl left it");
        assertThat(db.history()).isEqualTo("1 2:PARTIAL@1");
    }

    @OnDatabases(SQLITE)
    void aRepairWhoseDeleteChangesNoRowFails(TestDatabase db) {
        withRow(db).write("002_x.sql", "BEGIN; INSERT INTO t VALUES (2); COMMIT; oops;");
        db.failure();
        db.execute("CREATE TRIGGER g BEFORE DELETE ON schema_migrations BEGIN SELECT RAISE(IGNORE); END");

        assertThatThrownBy(() -> db.repair(2, RepairAction.FORGET)).hasMessageContaining("changed 0 rows");
    }
}
