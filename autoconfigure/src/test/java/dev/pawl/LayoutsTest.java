package dev.pawl;

import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.Engine.SQLITE;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.migration.Version;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class LayoutsTest {

    private static final String TABLE = "CREATE TABLE t (s TEXT);";
    private static final String DOWN = "DROP TABLE t;";

    private static String add(String text) {
        return "INSERT INTO t VALUES ('" + text + "');";
    }

    /** Each adds 'a', and then without a transaction adds 'b' and fails. */
    static Stream<Arguments> layoutsWithMarkers() {
        String second = add("b") + " oops;";
        return Stream.of(
                Arguments.of(
                        "goose",
                        Map.of(
                                "00001_t.sql",
                                        "-- +goose Up \n-- +goose StatementBegin\n" + TABLE + add("a")
                                                + "\n-- +goose StatementEnd\n-- +goose Down\n" + DOWN,
                                "00002_b.sql", "-- +goose NO TRANSACTION\n-- prose\n-- +goose Up\n" + second)),
                Arguments.of(
                        "sql-migrate",
                        Map.of(
                                "1-t.sql",
                                        "-- +migrate Up\n" + TABLE + "\n-- +migrate StatementBegin\n" + add("a")
                                                + "\n-- +migrate StatementEnd\n-- +migrate Down\n" + DOWN,
                                "2-b.sql", "-- +migrate Up notransaction\n" + second)),
                Arguments.of(
                        "dbmate",
                        Map.of(
                                "20200101000000_t.sql",
                                        "-- migrate:up\n" + TABLE + "\n-- migrate:down\n" + DOWN + "\n-- migrate:up\n"
                                                + add("a") + "\n-- migrate:down\n" + DOWN,
                                "20200102000000_b.sql", "-- migrate:up transaction:false\n" + second)));
    }

    static Stream<Arguments> layoutsWithNames() {
        String second = add("b") + " oops;";
        return Stream.of(
                Arguments.of(
                        "golang-migrate and sqlx",
                        Map.of(
                                "0001_t.up.sql",
                                TABLE + add("a"),
                                "0001_other_name.down.sql",
                                DOWN,
                                "0002_b.up.sql",
                                "-- no-transaction\n" + second)),
                Arguments.of(
                        "Prisma",
                        Map.of(
                                "0_init/migration.sql",
                                TABLE + add("a"),
                                "migration_lock.toml",
                                "provider = \"sqlite\"",
                                "20200102000000_b/migration.sql",
                                add("b") + "COMMIT; oops;")),
                Arguments.of(
                        "Diesel",
                        Map.of(
                                "2024-03-06-170000_t/up.sql",
                                TABLE + add("a"),
                                "2024-03-06-170000_t/down.sql",
                                DOWN,
                                "2024-03-13_b/up.sql",
                                second,
                                "2024-03-13_b/metadata.toml",
                                "# why\nrun_in_transaction = false\n")),
                Arguments.of(
                        "Flyway",
                        Map.of(
                                "V1_9.sql",
                                TABLE + add("a"),
                                "U1_9__undo.sql",
                                DOWN,
                                "V1__readme.md",
                                "prose",
                                "V1.10__b.sql",
                                second,
                                "V1.10__b.sql.conf",
                                "executeInTransaction=false")));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource({"layoutsWithMarkers", "layoutsWithNames"})
    void runsUpSqlInOrderAndHonoursTheNoTransactionMarker(String tool, Map<String, String> files) {
        try (TestDatabase db = new TestDatabase(SQLITE)) {
            files.forEach(db::write);

            assertThat(db.failure()).contains("oops", "half applied");
            assertThat(db.query("SELECT s FROM t")).isEqualTo("a b");
        }
    }

    @OnDatabases(SQLITE)
    void whatIsNotHonouredIsRefusedByName(TestDatabase db) {
        db.write("V1__a.sql", "")
                .write(
                        "V1__a.sql.conf",
                        "shouldExecute=${env}==test\nmystery=1\nexecuteInTransaction=perhaps\nencoding=klingon")
                .write("afterMigrateError.sql", "")
                .write("2_b.sql", "-- +goose Up\n-- +goose ENVSUB ON\n")
                .write("3_c.sql", "-- migrate:up turbo:true\n");

        assertThat(db.failure())
                .contains(
                        "sets shouldExecute",
                        "sets mystery",
                        "is 'perhaps'",
                        "encoding klingon",
                        "callback for afterMigrateError",
                        "ENVSUB ON' is not honoured",
                        "turbo:true' has an unknown option");
    }

    @OnDatabases(SQLITE)
    void inFlywayFilesAnUndefinedPlaceholderIsAnErrorEvenInQuotes(TestDatabase db) {
        db.write("V1__t.sql", TABLE + "\n" + add("${undefined}")).write("V2__more.sql", "-- ${remark}\n");
        assertThat(db.failure()).contains("V1__t.sql is refused at line 2: the placeholder ${undefined}", "${remark}");

        db.settings().setPlaceholderReplacement(false);
        db.write("V3__own.sql", add("${flyway:filename} é").getBytes(ISO_8859_1))
                .write("V3__own.sql.conf", "placeholderReplacement=true\r\nencoding=ISO-8859-1")
                .migrate();
        assertThat(db.query("SELECT s FROM t")).isEqualTo("${undefined} V3__own.sql é");
    }

    @OnDatabases(POSTGRESQL)
    void flywaysOwnPlaceholdersHaveValues(TestDatabase db) {
        db.write(
                        "V1__t.sql",
                        TABLE
                                + add("${flyway:defaultSchema} ${flyway:database} ${flyway:table}"
                                        + " ${flyway:user} ${flyway:timestamp}"))
                .migrate();

        assertThat(db.query("SELECT s FROM t"))
                .matches("public " + db.name() + " schema_migrations \\w+ \\d{4}-\\d\\d-\\d\\d \\d\\d:\\d\\d:\\d\\d");
    }

    @OnDatabases
    void repeatablesRunLastByDescriptionAndAgainWhenTheyChange(TestDatabase db) {
        db.settings().getPlaceholders().put("word", "one");
        db.write("R__b.sql", add("${word}"))
                .write("R__a_z.sql", "")
                .write("R__aZ.sql", "")
                .write("V9__t.sql", TABLE);
        assertThat(db.migrate()).containsExactly("V9__t.sql", "R__a_z.sql", "R__aZ.sql", "R__b.sql");
        assertThat(db.migrate()).isEmpty();

        db.settings().getPlaceholders().put("word", "two");
        assertThat(db.write("R__aZ.sql", "CREATE TABLE u (n INT); SELECT * FROM nowhere")
                        .failure())
                .contains("R__aZ.sql failed");
        assertThat(db.write("R__aZ.sql", "SELECT 1").migrate()).containsExactly("R__aZ.sql", "R__b.sql");
        assertThat(db.query("SELECT s FROM t")).isEqualTo("one two");
        assertThat(db.migrator().currentVersion()).contains(Version.of("9"));
    }

    @OnDatabases(SQLITE)
    void anOlderReleaseDoesNotPutItsRepeatablesBack(TestDatabase db) {
        db.write("V1__a.sql", "")
                .write("V2__b.sql", "")
                .write("R__view.sql", "SELECT 'new'")
                .migrate();
        db.delete("V2__b.sql");
        db.settings().setAllowNewer(true);

        assertThat(db.write("R__view.sql", "SELECT 'old'").migrate()).isEmpty();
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
        assertThat(db.failure())
                .contains("V2__b.sql, in the callback afterEachMigrate.sql, failed at line 1", "It was rolled back");
        assertThat(db.query("SELECT s FROM t")).endsWith("> <");
    }

    @OnDatabases(POSTGRESQL)
    void whatACallbackSetsHoldsForTheMigrationsAndNoLonger(TestDatabase db) {
        db.write("beforeMigrate.sql", "SET work_mem = '9MB';")
                .write("beforeEachMigrate.sql", "SET app.who = 'each';")
                .write(
                        "V1__t.sql",
                        "CREATE TABLE t AS SELECT current_setting('work_mem') || current_setting('app.who') s;")
                .migrate();

        assertThat(db.queryPool("SELECT s, current_setting('work_mem'), current_setting('app.who') FROM t"))
                .isEqualTo("9MBeach:4MB:");
    }

    @OnDatabases
    void aTableMadeByACallbackDoesNotPassForAnOldDatabase(TestDatabase db) {
        db.settings().getBaseline().setVersion("1");
        db.write("beforeMigrate.sql", "CREATE TABLE IF NOT EXISTS t (s TEXT);")
                .write("V1__a.sql", "oops")
                .failure();

        assertThat(db.write("V1__a.sql", add("a")).migrate()).containsExactly("V1__a.sql");
    }
}
