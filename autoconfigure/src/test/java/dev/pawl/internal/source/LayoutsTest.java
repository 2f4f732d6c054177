package dev.pawl.internal.source;

import static dev.pawl.internal.model.FindingCode.HALF_APPLIED;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.Engine.SQLITE;
import static dev.pawl.support.FailureAssert.assertThatFailure;
import static dev.pawl.support.Fixtures.TEXT_TABLE;
import static dev.pawl.support.Fixtures.add;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class LayoutsTest {

    private static final String DOWN = "DROP TABLE t;";

    /** Each adds 'a', and then without a transaction adds 'b' and fails. */
    static Stream<Arguments> layoutsWithMarkers() {
        String second = add("b") + " oops;";
        return Stream.of(
                Arguments.of(
                        "goose",
                        Map.of(
                                "00001_t.sql",
                                        "-- +goose Up \n-- +goose StatementBegin\n" + TEXT_TABLE + add("a")
                                                + "\n-- +goose StatementEnd\n-- +goose Down\n" + DOWN,
                                "00002_b.sql", "-- +goose NO TRANSACTION\n-- prose\n-- +goose Up\n" + second)),
                Arguments.of(
                        "sql-migrate",
                        Map.of(
                                "1-t.sql",
                                        "-- +migrate Up\n" + TEXT_TABLE + "\n-- +migrate StatementBegin\n" + add("a")
                                                + "\n-- +migrate StatementEnd\n-- +migrate Down\n" + DOWN,
                                "2-b.sql", "-- +migrate Up notransaction\n" + second)),
                Arguments.of(
                        "dbmate",
                        Map.of(
                                "20200101000000_t.sql",
                                        "-- migrate:up\n" + TEXT_TABLE + "\n-- migrate:down\n" + DOWN
                                                + "\n-- migrate:up\n" + add("a") + "\n-- migrate:down\n" + DOWN,
                                "20200102000000_b.sql", "-- migrate:up transaction:false\n" + second)));
    }

    static Stream<Arguments> layoutsWithNames() {
        String second = add("b") + " oops;";
        return Stream.of(
                Arguments.of(
                        "golang-migrate and sqlx",
                        Map.of(
                                "0001_t.up.sql",
                                TEXT_TABLE + add("a"),
                                "0001_other_name.down.sql",
                                DOWN,
                                "0002_b.up.sql",
                                "-- no-transaction\n" + second)),
                Arguments.of(
                        "Prisma",
                        Map.of(
                                "0_init/migration.sql",
                                TEXT_TABLE + add("a"),
                                "migration_lock.toml",
                                "provider = \"sqlite\"",
                                "20200102000000_b/migration.sql",
                                add("b") + "COMMIT; oops;")),
                Arguments.of(
                        "Diesel",
                        Map.of(
                                "2024-03-06-170000_t/up.sql",
                                TEXT_TABLE + add("a"),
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
                                TEXT_TABLE + add("a"),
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

            assertThatFailure(db).hasCodes(HALF_APPLIED).contains("oops");
            assertThat(db.query("SELECT s FROM t")).isEqualTo("a b");
        }
    }

    @OnDatabases(SQLITE)
    void whatIsNotHonouredIsRefusedByName(TestDatabase db) {
        db.write("V1__a.sql", "")
                .write(
                        "V1__a.sql.conf",
                        "shouldExecute=${env}==test\nmystery=1\nexecuteInTransaction=perhaps\nencoding=klingon")
                .write("afterValidate.sql", "")
                .write("2_b.sql", "-- +goose Up\n-- +goose ENVSUB ON\n")
                .write("3_c.sql", "-- migrate:up turbo:true\n");

        assertThat(db.failure())
                .contains(
                        "sets shouldExecute",
                        "sets mystery",
                        "is 'perhaps'",
                        "encoding klingon",
                        "callback for afterValidate",
                        "ENVSUB ON' is not honoured",
                        "turbo:true' has an unknown option");
    }

    @OnDatabases(SQLITE)
    void inFlywayFilesAnUndefinedPlaceholderIsAnErrorEvenInQuotes(TestDatabase db) {
        db.write("V1__t.sql", TEXT_TABLE + "\n" + add("${undefined}")).write("V2__more.sql", "-- ${remark}\n");
        assertThat(db.failure()).contains("V1__t.sql is refused at line 2: the placeholder ${undefined}", "${remark}");

        db.settings().setPlaceholderReplacement(false);
        db.write("V3__own.sql", add("${flyway:filename} é").getBytes(ISO_8859_1))
                .write("V3__own.sql.conf", "placeholderReplacement=true\r\nencoding=ISO-8859-1")
                .migrate();
        assertThat(db.query("SELECT s FROM t")).isEqualTo("${undefined} V3__own.sql é");
    }

    @OnDatabases(SQLITE)
    void withReplacementOffAPlaceholderThatHasAValueStaysText(TestDatabase db) {
        db.settings().setPlaceholderReplacement(false);
        db.settings().getPlaceholders().put("name", "O'Brien");

        db.write("V1__t.sql", TEXT_TABLE + "\n" + add("${name}")).migrate();

        assertThat(db.query("SELECT s FROM t")).isEqualTo("${name}");
    }

    @OnDatabases(POSTGRESQL)
    void flywaysOwnPlaceholdersHaveValues(TestDatabase db) {
        db.write(
                        "V1__t.sql",
                        TEXT_TABLE
                                + add("${flyway:defaultSchema} ${flyway:database} ${flyway:table}"
                                        + " ${flyway:user} ${flyway:timestamp}"))
                .migrate();

        assertThat(db.query("SELECT s FROM t"))
                .matches("public " + db.name() + " schema_migrations \\w+ \\d{4}-\\d\\d-\\d\\d \\d\\d:\\d\\d:\\d\\d");
    }
}
