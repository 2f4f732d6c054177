package dev.pawl;

import static dev.pawl.support.Engine.H2;
import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.Engine.SQLITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pawl.migration.RepairAction;
import dev.pawl.support.Code;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.util.List;

class HistoryHarmContractTest {

    private static TestDatabase applied(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (n INT); INSERT INTO t VALUES (1);")
                .migrate();
        return db;
    }

    @OnDatabases
    void whatTheTextShowsIsRefusedBeforeAnythingRuns(TestDatabase db) {
        applied(db);
        for (String harm : List.of(
                "DROP TABLE IF EXISTS t, schema_migrations",
                "TRUNCATE TABLE Schema_Migrations",
                "TRUNCATE t *, ONLY schema_migrations",
                "DELETE FROM schema_migrations WHERE version = '1'",
                "INSERT INTO schema_migrations (version) VALUES ('20240101')",
                "CREATE TABLE IF NOT EXISTS schema_migrations (version VARCHAR(9))",
                "ALTER TABLE schema_migrations RENAME TO old")) {
            assertThat(db.write("002_x.sql", "DELETE FROM t; COMMIT;\n" + harm).failure())
                    .contains("002_x.sql is refused at line 2", "history table", "migrations.table");
        }
        assertThat(db.query("SELECT n FROM t")).isEqualTo("1");
    }

    @OnDatabases({POSTGRESQL, MARIADB, H2})
    void soIsDroppingItsSchema(TestDatabase db) {
        String drop = db.engine() == POSTGRESQL
                ? "DROP SCHEMA public CASCADE"
                : db.engine() == H2 ? "DROP ALL OBJECTS" : "DROP DATABASE IF EXISTS `" + db.name() + "`";

        assertThat(applied(db).write("002_x.sql", drop).failure())
                .contains("refused at line 1", "holds Pawl's history");
        assertThat(db.history()).isEqualTo("1");
    }

    @OnDatabases({POSTGRESQL, MARIADB})
    void aTableOfThatNameElsewhereIsTheScriptsOwn(TestDatabase db) {
        String other = db.name() + "_other";
        db.finallyExecute("DROP SCHEMA IF EXISTS " + other);
        applied(db)
                .write("002_x.sql", """
                CREATE SCHEMA #; CREATE TABLE #.schema_migrations (n INT);
                %s #; INSERT INTO schema_migrations VALUES (7);
                """.formatted(db.engine() == POSTGRESQL ? "SET search_path =" : "USE")
                        .replace("#", other))
                .migrate();

        assertThat(db.query("SELECT n FROM " + other + ".schema_migrations")).isEqualTo("7");
    }

    @OnDatabases({SQLITE, POSTGRESQL})
    void whatItHidesIsNoticedBeforeTheCommit(TestDatabase db) {
        applied(db);
        for (String harm : List.of(
                "DELETE FROM schema_migrations",
                "DROP TABLE schema_migrations",
                "UPDATE schema_migrations SET version = '9'")) {
            assertThat(Code.migration("2", context -> context.jdbc().sql(harm).update())
                            .failureOn(db))
                    .contains("Pawl's history table", "It was rolled back; the database is at version 1");
        }
        if (db.engine() == POSTGRESQL) {
            assertThat(db.write("002_x.sql", "DO $$ BEGIN EXECUTE 'TRUNCATE t, schema_' || 'migrations'; END $$")
                            .failure())
                    .contains("Pawl's history table", "It was rolled back");
        }
        assertThat(db.history()).isEqualTo("1");
        assertThat(db.query("SELECT n FROM t")).isEqualTo("1");
    }

    @OnDatabases(MARIADB)
    void whereItHasCommittedTheRowsArePutBack(TestDatabase db) {
        applied(db);
        for (String harm : List.of("TRUNCATE", "DROP TABLE")) {
            db.write(
                    "002_x.sql",
                    "SET @harm = CONCAT('" + harm + " schema_', 'migrations'); PREPARE s FROM @harm; EXECUTE s;");

            assertThat(db.failure())
                    .contains("Pawl's history table", "in doubt", "at version 1")
                    .doesNotContain("rolled back");
            assertThat(db.history()).isEqualTo("1 2:PARTIAL@0");
            db.repair(2, RepairAction.FORGET);
        }
    }

    @OnDatabases(MARIADB)
    void hidingItOrDroppingItsDatabaseByPreparedCodeIsStopped(TestDatabase db) {
        assertThat(applied(db)
                        .write("002_x.sql", "CREATE TEMPORARY TABLE schema_migrations (n INT)")
                        .failure())
                .contains("would hide Pawl's history table", "migrations.table", "It was rolled back");
        assertThat(db.write("002_x.sql", "PREPARE s FROM 'DROP DATABASE " + db.name() + "'; EXECUTE s")
                        .failure())
                .contains("would remove " + db.name());
        assertThat(db.query("SELECT n FROM t")).isEqualTo("1");
    }

    @OnDatabases(SQLITE)
    void harmByATriggerIsFoundAtTheEndOfTheRun(TestDatabase db) {
        applied(db).execute("CREATE TRIGGER g AFTER INSERT ON t BEGIN DELETE FROM schema_migrations; END");

        assertThat(db.write("002_x.sql", "INSERT INTO t VALUES (2);").failure()).contains("Pawl has put its rows back");
        assertThat(db.migrate()).isEmpty();
        assertThat(db.history()).isEqualTo("1 2");
    }

    @OnDatabases(POSTGRESQL)
    void aWriteToTheHistoryThatChangesNoRowFailsTheMigration(TestDatabase db) {
        applied(db)
                .execute(
                        "CREATE FUNCTION swallow() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END'",
                        "CREATE TRIGGER g BEFORE INSERT ON schema_migrations FOR EACH ROW EXECUTE FUNCTION swallow()");

        assertThat(db.write("002_x.sql", "DELETE FROM t;").failure()).contains("changed 0 rows", "It was rolled back");
        assertThat(db.query("SELECT n FROM t")).isEqualTo("1");
    }

    @OnDatabases(POSTGRESQL)
    void soDoesOneThatFindsAnotherRowThanItLeft(TestDatabase db) {
        applied(db).write("002_x.sql", """
                INSERT INTO t VALUES (2); COMMIT;
                DO $$ BEGIN UPDATE schema_migrations SET statements_done = 7 WHERE version = '2'; END $$;
                """);

        assertThat(db.failure()).contains("is not as Pawl left it");
        assertThat(db.history()).isEqualTo("1 2:PARTIAL@1");
    }

    @OnDatabases(SQLITE)
    void aRepairWhoseDeleteChangesNoRowFails(TestDatabase db) {
        applied(db).write("002_x.sql", "BEGIN; INSERT INTO t VALUES (2); COMMIT; oops;");
        db.failure();
        db.execute("CREATE TRIGGER g BEFORE DELETE ON schema_migrations BEGIN SELECT RAISE(IGNORE); END");

        assertThatThrownBy(() -> db.repair(2, RepairAction.FORGET)).hasMessageContaining("changed 0 rows");
    }

    @OnDatabases(MARIADB)
    void sakilasOpeningIsRefusedToo(TestDatabase db) {
        applied(db).write("002_x.sql", "DROP SCHEMA IF EXISTS #;\nCREATE SCHEMA #;".replace("#", db.name()));

        assertThat(db.failure()).contains("refused at line 1", "holds Pawl's history");
        assertThat(db.query("SELECT n FROM t")).isEqualTo("1");
    }

    @OnDatabases(POSTGRESQL)
    void chinooksOpeningIsReportedTruly(TestDatabase db) {
        applied(db).write("002_x.sql", "DROP DATABASE IF EXISTS " + db.name() + ";");

        assertThat(db.failure()).contains("cannot drop the currently open database", "at version 1");
        assertThat(db.history()).isEqualTo("1");
    }
}
