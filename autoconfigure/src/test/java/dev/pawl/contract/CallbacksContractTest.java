package dev.pawl.contract;

import static dev.pawl.internal.model.FindingCode.ROLLED_BACK;
import static dev.pawl.support.FailureAssert.assertThatFailure;
import static dev.pawl.support.Fixtures.TEXT_TABLE;
import static dev.pawl.support.Fixtures.add;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.migration.Version;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;

/** Scripts without a version: repeatables, callbacks and those that always run. */
class CallbacksContractTest {

    @OnDatabases
    void repeatablesRunLastByDescriptionAndAgainWhenTheyChange(TestDatabase db) {
        db.settings().getPlaceholders().put("word", "one");
        db.write("R__b.sql", add("${word}"))
                .write("R__a_z.sql", "")
                .write("R__aZ.sql", "")
                .write("V9__t.sql", TEXT_TABLE);
        assertThat(db.migrate()).containsExactly("V9__t.sql", "R__a_z.sql", "R__aZ.sql", "R__b.sql");
        assertThat(db.migrate()).isEmpty();

        db.settings().getPlaceholders().put("word", "two");
        assertThatFailure(db.write("R__aZ.sql", "CREATE TABLE u (n INT); SELECT * FROM nowhere"))
                .inFiles("R__aZ.sql");
        assertThat(db.write("R__aZ.sql", "SELECT 1").migrate()).containsExactly("R__aZ.sql", "R__b.sql");
        assertThat(db.query("SELECT s FROM t")).isEqualTo("one two");
        assertThat(db.migrator().currentVersion()).contains(Version.of("9"));
    }

    @OnDatabases
    void callbacksRunAroundTheRunAndInEachMigrationsTransaction(TestDatabase db) {
        db.write("beforeMigrate.sql", "CREATE TABLE IF NOT EXISTS t (s TEXT);" + add("<"))
                .write("beforeEachMigrate__2.sql", add("["))
                .write("beforeEachMigrate__1.sql", add("("))
                .write("afterEachMigrate.sql", add(")"))
                .write("afterMigrate.sql", add(">"))
                .write("V1__a.sql", add("a"))
                .migrate();
        db.migrate();
        assertThat(db.query("SELECT s FROM t")).isEqualTo("< ( [ a ) > < >");

        db.write("V2__b.sql", add("b")).write("afterEachMigrate.sql", "SELECT * FROM nowhere");
        assertThatFailure(db)
                .hasCodes(ROLLED_BACK)
                .contains("V2__b.sql, in the callback afterEachMigrate.sql, failed at line 1");
        assertThat(db.query("SELECT s FROM t")).endsWith("> <");
    }

    @OnDatabases
    void aTableMadeByACallbackDoesNotPassForAnOldDatabase(TestDatabase db) {
        db.settings().getBaseline().setVersion("1");
        db.write("beforeMigrate.sql", "CREATE TABLE IF NOT EXISTS t (s TEXT);")
                .write("V1__a.sql", "oops")
                .failure();

        assertThat(db.write("V1__a.sql", add("a")).migrate()).containsExactly("V1__a.sql");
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

        assertThatFailure(db.write("after_migrate.sql", "DELETE FROM t; SELECT * FROM nowhere;"))
                .hasCodes(ROLLED_BACK)
                .inFiles("after_migrate.sql");
        assertThat(db.query("SELECT count(*) FROM t")).isEqualTo("2");
    }
}
