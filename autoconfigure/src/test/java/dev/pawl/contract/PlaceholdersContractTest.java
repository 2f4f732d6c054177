package dev.pawl.contract;

import static dev.pawl.internal.model.FindingCode.MISSING_PLACEHOLDER;
import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.FailureAssert.assertThatFailure;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.pawl.internal.model.Checksum;
import dev.pawl.support.Logs;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.util.Map;
import org.springframework.boot.test.system.CapturedOutput;

class PlaceholdersContractTest {

    @OnDatabases
    void definedOnesAreReplacedAndUndefinedOnesStayInsideQuotes(TestDatabase db) {
        db.settings()
                .getPlaceholders()
                .putAll(Map.of(
                        "suffix",
                        "s",
                        "who",
                        "${suffix} $1",
                        "more",
                        "INSERT INTO notes VALUES ('a'); INSERT INTO notes VALUES ('b')"));
        String script = """
                CREATE TABLE note${suffix} (s VARCHAR(40)); -- ${unknown}
                INSERT INTO notes VALUES ('for ${who} ${unknown}');
                ${more};
                """;
        db.write("001_t.sql", script).migrate();

        assertThat(db.query("SELECT s FROM notes ORDER BY s")).isEqualTo("a b for ${suffix} $1 ${unknown}");
        assertThat(db.migrator().history().get(0).checksum()).isEqualTo(Checksum.of(script));
        db.settings().getPlaceholders().clear();
        assertThat(db.write("001_t.sql", "-- a remark\n" + script).migrate()).isEmpty();
    }

    @OnDatabases
    void anUndefinedOneOutsideQuotesIsRefusedBeforeAnythingRuns(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (n INT);\nINSERT INTO t VALUES (${n});");

        assertThatFailure(db).hasCodes(MISSING_PLACEHOLDER).atLines(2).contains("${n}", "migrations.placeholders.n");
        assertThat(db.tables()).isEmpty();
    }

    @OnDatabases
    void valuesReachNeitherTheErrorNorTheLog(TestDatabase db, CapturedOutput log) {
        db.settings().getPlaceholders().put("secret", "Tr0ub4dor_" + "horse".repeat(30));
        db.write("001_t.sql", "CREATE TABLE t (n INT);\nINSERT INTO t VALUES (${secret});");

        Throwable failure = Logs.atDebug(() -> catchThrowable(db::migrate));

        assertThat(failure)
                .hasMessageContaining("2 | INSERT INTO t VALUES (${secret})")
                .hasMessageContaining("***");
        assertThat(log).contains("DEBUG", "CREATE TABLE t (n INT)", "${secret}");
        failure.printStackTrace();
        assertThat(log.getAll()).doesNotContainIgnoringCase("Tr0ub4dor").doesNotContain("horsehorse");
    }

    @OnDatabases({POSTGRESQL, MARIADB})
    void aPasswordInAStatementIsNotShown(TestDatabase db, CapturedOutput log) {
        String clause = db.engine() == POSTGRESQL ? "PASSWORD" : "IDENTIFIED BY";
        db.write("001_user.sql", "CREATE USER nobody_here OOPS " + clause + " 'hunter2-and-more';");

        String failure = Logs.atDebug(db::failure);

        assertThat(failure).contains(clause + " '***'");
        assertThat(failure + log).doesNotContain("hunter2");
    }
}
