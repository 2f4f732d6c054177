package dev.pawl.internal.execute;

import static dev.pawl.internal.model.FindingCode.IN_DOUBT;
import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.SQLITE;
import static dev.pawl.support.FailureAssert.assertThatFailure;
import static dev.pawl.support.Fixtures.withStatuses;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.util.List;
import org.springframework.boot.test.system.CapturedOutput;

class AppendOnlyTablesTest {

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
        assertThatFailure(withStatuses(db).write("002_x.sql", "RENAME TABLE status TO gone;"))
                .hasCodes(IN_DOUBT)
                .contains("keys 1, 2");

        assertThat(db.failureCodes()).containsExactly(IN_DOUBT);
    }
}
