package dev.pawl.contract;

import static dev.pawl.internal.model.FindingCode.HALF_APPLIED;
import static dev.pawl.internal.model.FindingCode.MISSING_PLACEHOLDER;
import static dev.pawl.internal.model.FindingCode.ROLLED_BACK;
import static dev.pawl.support.Engine.H2;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.Engine.SQLITE;
import static dev.pawl.support.FailureAssert.assertThatFailure;
import static dev.pawl.support.ForeignHistories.flyway;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pawl.migration.NamingSettings;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.util.List;
import java.util.function.UnaryOperator;
import org.flywaydb.core.api.configuration.FluentConfiguration;

/** Files that were written for Flyway, with the real one as the judge. */
class FlywayFilesContractTest {

    private static final String TABLE = "CREATE TABLE t (n INT, s VARCHAR(99));";
    private static final String ROWS = "SELECT s FROM t ORDER BY n";

    private static String add(String text) {
        return "INSERT INTO t SELECT count(*), '" + text + "' FROM t;";
    }

    /** Pawl's rows, which must be Flyway's too. */
    private static String rowsOfBoth(TestDatabase db, UnaryOperator<FluentConfiguration> configuration) {
        try (TestDatabase theirs = new TestDatabase(db.engine())) {
            configuration
                    .apply(flyway(db)
                            .placeholders(db.settings().getPlaceholders())
                            .dataSource(theirs.direct()))
                    .load()
                    .migrate();
            db.migrate();
            assertThat(db.query(ROWS)).isEqualTo(theirs.query(ROWS));
            return db.query(ROWS);
        }
    }

    @OnDatabases({SQLITE, POSTGRESQL})
    void aSecondDollarSignHidesAPlaceholder(TestDatabase db) {
        db.settings().getPlaceholders().put("x", "X");
        db.write("V1__t.sql", TABLE + add("$${x} $$${x} $$$${x} $${undefined} ${x}${x} $ ${x}"));

        assertThat(rowsOfBoth(db, flyway -> flyway)).isEqualTo("$${x} $$X $$$${x} $${undefined} XX $ X");
    }

    @OnDatabases
    void prefixesSeparatorsAndSuffixesMayBeOthers(TestDatabase db) {
        NamingSettings naming = db.settings().getNaming();
        naming.setVersionedPrefix("");
        naming.setRepeatablePrefix("always");
        naming.setSeparator("--");
        naming.setSuffixes(List.of(".ddl", ".sql"));
        naming.setPlaceholderPrefix("#{");
        naming.setPlaceholderSuffix("}#");
        naming.setPlaceholderSeparator("_");
        db.settings().getPlaceholders().put("table", "t");
        db.write("1--table.ddl", TABLE)
                .write(
                        "1_10--late.sql",
                        "INSERT INTO #{table}# SELECT count(*), '${kept} #{flyway_filename}#' FROM #{table}#;\n"
                                + add("b"))
                .write("1_9--early.sql", add("a"))
                .write("always--last.ddl", add("r"))
                .write("afterMigrate--end.ddl", add("end"));

        assertThat(rowsOfBoth(
                        db,
                        flyway -> flyway.sqlMigrationPrefix("")
                                .repeatableSqlMigrationPrefix("always")
                                .sqlMigrationSeparator("--")
                                .sqlMigrationSuffixes(".ddl", ".sql")
                                .placeholderPrefix("#{")
                                .placeholderSuffix("}#")
                                .placeholderSeparator("_")))
                .isEqualTo("a ${kept} 1_10--late.sql b r end");
    }

    @OnDatabases(SQLITE)
    void aPrefixMayBeMadeOfLettersOfANameAndIsStillChecked(TestDatabase db) {
        db.settings().getNaming().setPlaceholderPrefix("__");
        db.settings().getNaming().setPlaceholderSuffix("__");
        db.settings().getPlaceholders().put("x", "1");
        db.write("001_t.sql", "CREATE TABLE a__b (n); CREATE TABLE t__x__ (n);").migrate();

        assertThat(db.tables()).isEqualTo("a__b t1");
        assertThatFailure(db.write("002_u.sql", "SELECT __y__"))
                .hasCodes(MISSING_PLACEHOLDER)
                .contains("__y__");
    }

    @OnDatabases
    void theCallbacksAfterARunComeWhenFlywaysDo(TestDatabase db) {
        db.write("V1__t.sql", TABLE)
                .write("afterMigrate.sql", add("after"))
                .write("afterMigrateApplied.sql", add("applied"))
                .write("afterMigrateError.sql", add("error"));
        try (TestDatabase theirs = new TestDatabase(db.engine())) {
            for (Runnable start : List.<Runnable>of(
                    db::migrate,
                    () -> flyway(db).dataSource(theirs.direct()).load().migrate())) {
                start.run();
                start.run();
                db.write("V2__fails.sql", "INSERT INTO nowhere VALUES (1);");
                assertThatThrownBy(start::run).hasMessageContaining("V2__fails.sql");
                db.delete("V2__fails.sql");
            }

            assertThat(db.query(ROWS)).isEqualTo(theirs.query(ROWS)).isEqualTo("applied after after error");
        }
    }

    @OnDatabases
    void anErrorCallbackNeitherHidesTheFailureNorUndoesACommittedPart(TestDatabase db) {
        db.write("V1__t.sql", "SELECT * FROM nowhere;").write("afterMigrateError.sql", "DELETE FROM t;");
        assertThatFailure(db).hasCodes(ROLLED_BACK).inFiles("V1__t.sql").contains("afterMigrateError.sql failed too");

        db.write("V1__t.sql", TABLE + add("kept") + "COMMIT; SELECT * FROM nowhere;");
        assertThatFailure(db).hasCodes(HALF_APPLIED).contains("afterMigrateError.sql did not run");
        assertThat(db.query(ROWS)).isEqualTo("kept");
    }

    @OnDatabases
    void aScriptThatNeedsFlywaysTableGetsARemedyThatLeavesItAsItIs(TestDatabase db) {
        String quote = db.engine() == H2 ? "\"" : "";
        db.write(
                "V1__t.sql",
                TABLE + "DELETE FROM 'flyway_schema_history' WHERE 'success' = false;".replace("'", quote));

        String failure = db.failure();
        db.write(
                "beforeMigrate.sql",
                failure.substring(failure.indexOf("CREATE TABLE IF NOT EXISTS"))
                        .lines()
                        .findFirst()
                        .orElseThrow());

        assertThat(failure).contains("leave the file as it is");
        assertThat(db.migrate()).containsExactly("V1__t.sql");
        assertThat(db.write("V2__more.sql", add("a")).migrate()).containsExactly("V2__more.sql");
    }

    @OnDatabases(SQLITE)
    void aRepeatableWithTheTimeRunsAtEveryStartButIsNotPending(TestDatabase db) {
        db.write("V1__t.sql", TABLE).write("R__stamp.sql", "-- ${flyway:timestamp}\n" + add("a"));
        assertThatThrownBy(db.migrator()::validate).hasMessageContaining("R__stamp.sql");
        db.migrate();
        db.execute("UPDATE schema_migrations SET checksum = 'of an earlier second' WHERE kind = 'REPEATABLE'");

        db.migrator().validate();
        assertThat(db.migrator().plan().isUpToDate()).isTrue();
        assertThat(db.migrator().status().pending()).isZero();
        assertThat(db.migrate()).containsExactly("R__stamp.sql");

        db.write("R__stamp.sql", "-- ${flyway:timestamp}\n" + add("b"));
        assertThatThrownBy(db.migrator()::validate).hasMessageContaining("R__stamp.sql");
    }
}
