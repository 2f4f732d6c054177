package dev.pawl;

import static dev.pawl.support.Engine.SQLITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.pawl.support.Code;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.util.List;

/** What SQLite and its driver would do in silence to a Java migration. */
class SqliteCodeTest {

    private static TestDatabase withTable(TestDatabase db) {
        return db.write("001_t.sql", "CREATE TABLE t (n INT PRIMARY KEY);");
    }

    @OnDatabases(SQLITE)
    void aCaughtErrorThatEndedTheTransactionFailsTheMigration(TestDatabase db) {
        for (boolean goesOn : List.of(false, true)) {
            Code code = Code.migration("2", context -> {
                context.jdbc().sql("INSERT INTO t VALUES (1)").update();
                catchThrowable(() -> context.jdbc()
                        .sql("INSERT OR ROLLBACK INTO t VALUES (1)")
                        .update());
                if (goesOn) {
                    catchThrowable(
                            () -> context.jdbc().sql("INSERT INTO t VALUES (2)").update());
                }
            });

            assertThat(code.failureOn(withTable(db)))
                    .contains("after SQLite had rolled back", "UNIQUE", "It was rolled back");
            assertThat(db.query("SELECT count(*) FROM t")).isEqualTo("0");
            assertThat(db.history()).isEqualTo("1");
        }
    }

    @OnDatabases(SQLITE)
    void aCaughtErrorThatDidNotIsTheCodesOwnBusiness(TestDatabase db) {
        Code.migration("2", context -> {
                    context.jdbc().sql("INSERT INTO t VALUES (1)").update();
                    assertThatThrownBy(() -> context.jdbc()
                                    .sql("INSERT INTO t VALUES (1)")
                                    .update())
                            .hasMessageContaining("UNIQUE");
                })
                .applyTo(withTable(db));

        assertThat(db.query("SELECT n FROM t")).isEqualTo("1");
    }

    @OnDatabases(SQLITE)
    void everyStatementOfATextRunsOnce(TestDatabase db) {
        Code.migration("2", context -> {
                    context.jdbc()
                            .sql("INSERT INTO t VALUES (?); INSERT INTO t VALUES (2)")
                            .param(1)
                            .update();
                    try (java.sql.Statement statement = context.connection().createStatement()) {
                        statement.execute("INSERT INTO t VALUES (3); INSERT INTO t VALUES (4)");
                        statement.executeUpdate("INSERT INTO t VALUES (5); INSERT INTO t VALUES (6)");
                        statement.addBatch("INSERT INTO t VALUES (7)");
                        statement.addBatch("INSERT INTO t VALUES (8)");
                        statement.executeBatch();
                    }
                })
                .applyTo(withTable(db));

        assertThat(db.query("SELECT n FROM t ORDER BY n")).isEqualTo("1 2 3 4 5 6 7 8");
    }

    @OnDatabases(SQLITE)
    void orIsRefusedWhereThatCannotBeDone(TestDatabase db) {
        for (Code.Body several : List.<Code.Body>of(
                context -> context.jdbc()
                        .sql("DELETE FROM t; INSERT INTO t VALUES (?)")
                        .update(),
                context -> context.connection().createStatement().addBatch("DELETE FROM t; DELETE FROM t"))) {
            assertThat(Code.migration("2", several).failureOn(withTable(db))).contains("would run only the first");
        }
    }
}
