package dev.pawl.internal.sql;

import static dev.pawl.support.Engine.H2;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.Engine.SQLITE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.model.MigratorConfig;
import dev.pawl.internal.model.Progress;
import dev.pawl.internal.model.ScriptException;
import dev.pawl.internal.source.Loader;
import dev.pawl.internal.source.ScriptRules;
import dev.pawl.internal.source.SqlMigration;
import dev.pawl.internal.vendor.h2.H2Dialect;
import dev.pawl.internal.vendor.mysql.MySqlDialect;
import dev.pawl.internal.vendor.postgresql.PostgresDialect;
import dev.pawl.internal.vendor.sqlite.SqliteDialect;
import dev.pawl.migration.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class SplittingPropertiesTest {

    /**
     * A dialect, with the ways in which it hides a semicolon; %s stands for any text without that way's closing mark.
     */
    enum Dialect {
        SQLITE(
                new SqliteDialect(),
                List.of("'%s''\\'", "\"%s\"\"\"", "`%s`", "[%s]", "/* %s */ 1", "-- %s\n1"),
                List.of("CREATE TEMP TRIGGER t AFTER INSERT ON end BEGIN %s; SELECT CASE 1 WHEN 1 THEN 1 END; END")),
        POSTGRESQL(
                new PostgresDialect(),
                List.of("'%s\\'", "E'%s\\''", "\"%s\"", "$q$%s$$ $q$", "/* /* %s */ ; */ 1", "-- %s\n1", "a$b$c"),
                List.of(
                        "CREATE FUNCTION f() RETURNS int BEGIN ATOMIC %s; SELECT CASE WHEN a THEN 1 END; END",
                        "CREATE RULE r AS ON INSERT TO t DO (%s; NOTIFY a)")),
        MYSQL(
                new MySqlDialect(true, 110405, ""),
                List.of(
                        "'%s\\''",
                        "\"%s\\\\\"", "`%s\\`", "/* %s */ 1", "# %s\n1", "-- %s\n1", "1--1", "/*!50000 '%s' */"),
                List.of(
                        "CREATE PROCEDURE p() l: BEGIN IF end THEN %s; ELSE WHILE a DO SET b = IF(1, 2, 3);"
                                + " END WHILE; END IF; END l",
                        "CREATE TRIGGER t AFTER INSERT ON t FOR EACH ROW CASE WHEN a THEN %s; END CASE")),
        H2(
                new H2Dialect(),
                List.of(
                        "'%s''\\'",
                        "\"%s\"\"\"", "`%s`", "$$%s' -- $$", "/* /* %s */ ; */ 1", "-- %s\n1", "// %s\n1", "a$b"),
                List.of("CREATE VIEW v AS %s", "EXECUTE IMMEDIATE $$ BEGIN; $$ || (%s)"));

        final ScriptRules rules;
        final List<String> hidingPlaces;
        final List<String> bodies;

        Dialect(ScriptRules rules, List<String> hidingPlaces, List<String> bodies) {
            this.rules = rules;
            this.hidingPlaces = hidingPlaces;
            this.bodies = bodies;
        }

        List<String> split(String script) {
            List<String> found = new ArrayList<>();
            try (Statements statements = Statements.of(script, rules.newSyntax())) {
                for (ScriptStatement next = statements.next(); next != null; next = statements.next()) {
                    found.add(next.line() + ":" + next.sql());
                }
            }
            return found;
        }
    }

    record Script(Dialect dialect, String text, List<String> statements) {}

    @Provide
    Arbitrary<Script> scripts() {
        Arbitrary<String> awkward = Arbitraries.of(";", " END;", "BEGIN ", "(", "é", "${x}", "?", "x".repeat(900), " ")
                .list()
                .ofMaxSize(5)
                .map(parts -> String.join("", parts));
        Arbitrary<String> gap = Arbitraries.of(";", ";\n", ";;\n\n", "; -- it's;\n", ";/* \" */");
        return Arbitraries.of(Dialect.class).flatMap(dialect -> {
            Arbitrary<String> select = Combinators.combine(Arbitraries.of(dialect.hidingPlaces), awkward)
                    .as(String::formatted)
                    .list()
                    .ofMinSize(1)
                    .ofMaxSize(4)
                    .map(values -> "SELECT " + String.join(", ", values));
            Arbitrary<String> statement = Arbitraries.oneOf(
                    select,
                    Combinators.combine(Arbitraries.of(dialect.bodies), select).as(String::formatted));
            return Combinators.combine(statement.list().ofMaxSize(8), gap, Arbitraries.of(true, false))
                    .as((statements, between, terminated) -> script(dialect, statements, between, terminated));
        });
    }

    private static Script script(Dialect dialect, List<String> statements, String gap, boolean terminated) {
        StringBuilder text = new StringBuilder();
        List<String> expected = new ArrayList<>();
        for (String statement : statements) {
            text.append(expected.isEmpty() ? "" : gap);
            expected.add(text.chars().filter(c -> c == '\n').count() + 1 + ":" + statement);
            text.append(statement);
        }
        return new Script(dialect, text + (terminated ? gap : ""), expected);
    }

    @Property(seed = "2026", tries = 2000)
    void generatedScriptsSplitBackIntoTheirStatements(@ForAll("scripts") Script script) {
        assertThat(script.dialect.split(script.text)).isEqualTo(script.statements);
    }

    @Provide
    Arbitrary<byte[]> anyBytes() {
        Arbitrary<byte[]> fragments = Arbitraries.of(
                        ("'|\"|`|[|;|;|;|\n|\r| |\\|\\.|--|//|/*|*/|/*!|/*!50000|#|$$|$a$|${|}|(|)|,|.|=|@|E|1"
                                        + "|SET |CREATE |DROP |ALTER TYPE |ADD VALUE |TABLE |TRIGGER"
                                        + " |PROCEDURE |FUNCTION |BEGIN |END |IF |ATOMIC "
                                        + "|DECLARE a HANDLER FOR |DELIMITER |PRAGMA |USE |COPY t FROM"
                                        + " STDIN|sql_mode|-- +migrate |Up|Down|Depends ")
                                .split("\\|"))
                .list()
                .ofMaxSize(30)
                .map(parts -> String.join("", parts).getBytes(UTF_8));
        return Arbitraries.oneOf(
                fragments,
                fragments,
                fragments,
                Arbitraries.bytes().array(byte[].class).ofMaxSize(60));
    }

    @Property(seed = "2026", tries = 8000)
    void anyBytesGiveStatementsOrALocatedError(@ForAll Dialect dialect, @ForAll("anyBytes") byte[] bytes)
            throws IOException {
        Path folder = Files.createTempDirectory("pawl-bytes");
        Path file = Files.write(folder.resolve("001_x.sql"), bytes);
        try {
            Settings settings = new Settings();
            settings.setLocations(List.of("file:" + folder));
            Migration migration = new Loader(MigratorConfig.of(settings, List.of()), dialect.rules)
                    .load(null, List.of(), Set.of())
                    .migrations()
                    .get(0);

            List<Finding> problems = migration.problems(Progress.NONE);

            assertThat(problems)
                    .allMatch(problem ->
                            problem.description().matches("(?s)Migration 001_x.sql is refused at line [1-9].*"));
            if (problems.isEmpty()
                    && ((SqlMigration) migration).analysis().warnings().isEmpty()) {
                assertThat(migration.contentChecksum()).hasSize(64);
            }
        } finally {
            Files.delete(file);
            Files.delete(folder);
        }
    }

    /** At this depth recursion would overflow the stack, and quadratic time would never end. */
    @Example
    void noNestingIsTooDeep() {
        int depth = 300_000;

        assertThat(Dialect.POSTGRESQL.split("/*".repeat(depth) + "*/".repeat(depth) + "SELECT 1"))
                .hasSize(1);
        assertThat(Dialect.POSTGRESQL.split("CREATE RULE r AS " + "(;".repeat(depth) + ")".repeat(depth) + "; END"))
                .hasSize(2);
        assertThat(Dialect.MYSQL.split(
                        "CREATE PROCEDURE p() " + "BEGIN ".repeat(depth) + "END;".repeat(depth) + "DO 1"))
                .hasSize(2);
        assertThat(Dialect.MYSQL.split("SET @a = " + "(".repeat(depth) + ")".repeat(depth) + "; DO 1"))
                .hasSize(2);
        assertThat(Dialect.H2.split("/*".repeat(depth) + "*/".repeat(depth) + "SELECT 1"))
                .hasSize(1);
        assertThat(Dialect.SQLITE.split("CREATE TRIGGER t BEGIN " + "SELECT 1;".repeat(depth) + "END; END"))
                .hasSize(2);
    }

    @Example
    void whatIsNeverClosedIsReportedWhereItBegan() {
        for (Dialect dialect : Dialect.values()) {
            String own = switch (dialect) {
                case SQLITE -> "[";
                case POSTGRESQL -> "$a$";
                case MYSQL -> "/*!";
                case H2 -> "$$";
            };
            for (String opening : List.of("'", "\"", "/*", own)) {
                assertThatThrownBy(() -> dialect.split("SELECT 1;\nSELECT\n" + opening + "a\n;\n"))
                        .isInstanceOfSatisfying(
                                ScriptException.class, e -> assertThat(e.line()).isEqualTo(3))
                        .hasMessageStartingWith("unterminated");
            }
        }
    }
}
