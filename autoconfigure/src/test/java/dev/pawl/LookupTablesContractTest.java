package dev.pawl;

import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.SQLITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.support.Code;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.util.List;
import java.util.Map;
import org.springframework.boot.test.system.CapturedOutput;

class LookupTablesContractTest {

    private static TestDatabase withStatuses(TestDatabase db) {
        db.settings().setAppendOnlyTables(List.of("status"));
        return db.write("001_status.sql", """
                CREATE TABLE status (id INT PRIMARY KEY, name VARCHAR(20));
                INSERT INTO status VALUES (1, 'sent'), (2, 'accepted');
                """);
    }

    @OnDatabases
    void losingOrRenumberingAKeyFailsAndNamesIt(TestDatabase db) {
        withStatuses(db);
        Map.of(
                        "DELETE FROM status WHERE id = 2", "keys 2\n",
                        "UPDATE status SET id = 9 WHERE id = 1", "keys 1\n",
                        "DELETE FROM status; INSERT INTO status VALUES (1, 'new'), (2, 'sent'), (3, 'accepted')",
                                "keys 1, 2\n",
                        "DROP TABLE status", "drops the append-only table status, which would lose the keys 1, 2")
                .forEach((script, keys) ->
                        assertThat(db.write("002_x.sql", script).failure()).contains(keys, "It was rolled back"));
        db.delete("002_x.sql");
        assertThat(Code.migration(
                                "2",
                                context ->
                                        context.jdbc().sql("DELETE FROM status").update())
                        .failureOn(db))
                .contains("keys 1, 2");

        assertThat(db.query("SELECT * FROM status ORDER BY id")).isEqualTo("1:sent 2:accepted");
    }

    @OnDatabases
    void insertsRenamesAndDeprecationFlagsPass(TestDatabase db) {
        String insertIfAbsent = switch (db.engine()) {
            case SQLITE, POSTGRESQL ->
                "INSERT INTO status (id, name) VALUES (3, 'declined') ON CONFLICT (id) DO NOTHING;";
            case H2 -> "MERGE INTO status (id, name) KEY (id) VALUES (3, 'declined');";
            default -> "INSERT INTO status (id, name) VALUES (3, 'declined') ON DUPLICATE KEY UPDATE id = id;";
        };
        withStatuses(db)
                .write("002_x.sql", insertIfAbsent + insertIfAbsent + """
                UPDATE status SET name = 'submitted' WHERE id = 1;
                ALTER TABLE status ADD deprecated INT; UPDATE status SET deprecated = 1 WHERE id = 2;
                """)
                .migrate();

        assertThat(db.query("SELECT name FROM status ORDER BY id")).isEqualTo("submitted accepted declined");
    }

    @OnDatabases(SQLITE)
    void aRebuildThatKeepsTheKeysPassesAndAMisspeltNameIsWarnedOf(TestDatabase db, CapturedOutput log) {
        withStatuses(db).settings().setAppendOnlyTables(List.of("status", "typo"));

        db.write("002_x.sql", """
                CREATE TABLE s (id INTEGER PRIMARY KEY, name TEXT); INSERT INTO s SELECT * FROM status;
                DROP TABLE status; ALTER TABLE s RENAME TO status;
                """).migrate();

        assertThat(log).containsPattern("WARN.*names typo, but there is no such table");
    }

    @OnDatabases(SQLITE)
    void flagsAndSortOrdersMayMoveBetweenKeys(TestDatabase db) {
        db.settings().setAppendOnlyTables(List.of("status"));
        db.write(
                "001_t.sql",
                "CREATE TABLE status (code TEXT PRIMARY KEY, place INT); INSERT INTO status VALUES ('a',"
                        + " 1), ('b', 2);");

        assertThat(db.write("002_x.sql", "UPDATE status SET place = 3 - place;").migrate())
                .hasSize(2);
    }

    @OnDatabases(MARIADB)
    void whatCannotBeRolledBackDoesNotPassOnTheNextStart(TestDatabase db) {
        assertThat(withStatuses(db)
                        .write("002_x.sql", "RENAME TABLE status TO gone;")
                        .failure())
                .contains("keys 1, 2", "in doubt");

        assertThat(db.failure()).contains("in doubt");
    }

    @OnDatabases
    void alwaysRunScriptsRunAtEachStartInATransactionAndLeaveNoRow(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (n INT);")
                .write("after_migrate.sql", "INSERT INTO t VALUES (1);")
                .write("after_migrate_2.sql", "UPDATE t SET n = n + 1;");
        db.migrate();
        db.migrate();
        db.migrator().validate();
        db.migrator().printPlan(line -> {});
        assertThat(db.query("SELECT n FROM t ORDER BY n")).isEqualTo("2 3");
        assertThat(db.history()).isEqualTo("1");

        assertThat(db.write("after_migrate.sql", "DELETE FROM t; SELECT * FROM nowhere;")
                        .failure())
                .contains("after_migrate.sql failed", "It was rolled back");
        assertThat(db.query("SELECT count(*) FROM t")).isEqualTo("2");
    }
}
