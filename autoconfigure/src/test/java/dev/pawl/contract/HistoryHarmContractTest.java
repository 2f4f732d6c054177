package dev.pawl.contract;

import static dev.pawl.internal.model.FindingCode.HARMS_HISTORY;
import static dev.pawl.support.Engine.H2;
import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.FailureAssert.assertThatFailure;
import static dev.pawl.support.Fixtures.withRow;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.util.List;

class HistoryHarmContractTest {

    @OnDatabases
    void whatTheTextShowsIsRefusedBeforeAnythingRuns(TestDatabase db) {
        withRow(db);
        for (String harm : List.of(
                "DROP TABLE IF EXISTS t, schema_migrations",
                "TRUNCATE TABLE Schema_Migrations",
                "TRUNCATE t *, ONLY schema_migrations",
                "DELETE FROM schema_migrations WHERE version = '1'",
                "INSERT INTO schema_migrations (version) VALUES ('20240101')",
                "CREATE TABLE IF NOT EXISTS schema_migrations (version VARCHAR(9))",
                "ALTER TABLE schema_migrations RENAME TO old")) {
            assertThatFailure(db.write("002_x.sql", "DELETE FROM t; COMMIT;\n" + harm))
                    .hasCodes(HARMS_HISTORY)
                    .inFiles("002_x.sql")
                    .atLines(2)
                    .contains("migrations.table");
        }
        assertThat(db.query("SELECT n FROM t")).isEqualTo("1");
    }

    @OnDatabases({POSTGRESQL, MARIADB, H2})
    void soIsDroppingItsSchema(TestDatabase db) {
        String drop = db.engine() == POSTGRESQL
                ? "DROP SCHEMA public CASCADE"
                : db.engine() == H2 ? "DROP ALL OBJECTS" : "DROP DATABASE IF EXISTS `" + db.name() + "`";

        assertThatFailure(withRow(db).write("002_x.sql", drop))
                .hasCodes(HARMS_HISTORY)
                .atLines(1);
        assertThat(db.history()).isEqualTo("1");
    }

    @OnDatabases({POSTGRESQL, MARIADB})
    void aTableOfThatNameElsewhereIsTheScriptsOwn(TestDatabase db) {
        String other = db.name() + "_other";
        db.finallyExecute("DROP SCHEMA IF EXISTS " + other);
        withRow(db)
                .write("002_x.sql", """
                CREATE SCHEMA #; CREATE TABLE #.schema_migrations (n INT);
                %s #; INSERT INTO schema_migrations VALUES (7);
                """.formatted(db.engine() == POSTGRESQL ? "SET search_path =" : "USE")
                        .replace("#", other))
                .migrate();

        assertThat(db.query("SELECT n FROM " + other + ".schema_migrations")).isEqualTo("7");
    }
}
