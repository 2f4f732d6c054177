package dev.pawl.internal.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.internal.command.Dialects;
import dev.pawl.internal.dialect.Dialect;
import dev.pawl.internal.vendor.h2.H2Dialect;
import dev.pawl.internal.vendor.mysql.MySqlDialect;
import dev.pawl.internal.vendor.postgresql.PostgresDialect;
import dev.pawl.internal.vendor.sqlite.SqliteDialect;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.FieldSource;

/** Holds each dialect's classifier against the tables in the resources, which are model-labelled. */
class ClassifierTest {

    static final List<Dialect> DIALECTS = Dialects.ALL;

    private static final Dialect POSTGRESQL = new PostgresDialect();

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "/classifier/shared.txt", delimiter = '|')
    void everyDialectReadsStandardSqlAlike(String sql, String operations, String traits) {
        for (Dialect dialect : DIALECTS) {
            ScriptStatement statement = read(dialect, sql).get(0);
            assertThat(describe(statement.operations())).as(dialect.toString()).isEqualTo(operations);
            assertThat(traitsOf(statement))
                    .as(dialect.toString())
                    .filteredOn(trait -> !trait.equals("may_demand_commit"))
                    .containsExactlyInAnyOrder(words(traits));
        }
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "/classifier/sqlite.txt", delimiter = '|')
    void sqlite(String sql, String effect, String operations, String traits) {
        assertClassifies(new SqliteDialect(), sql, effect, operations, traits);
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "/classifier/postgresql.txt", delimiter = '|')
    void postgresql(String sql, String effect, String operations, String traits) {
        assertClassifies(POSTGRESQL, sql, effect, operations, traits);
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "/classifier/mysql.txt", delimiter = '|')
    void mysql(String sql, String effect, String operations, String traits) {
        assertClassifies(new MySqlDialect(true, 101_100, ""), sql, effect, operations, traits);
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "/classifier/h2.txt", delimiter = '|')
    void h2(String sql, String effect, String operations, String traits) {
        assertClassifies(new H2Dialect(), sql, effect, operations, traits);
    }

    @ParameterizedTest
    @FieldSource("DIALECTS")
    void anUnknownStatementNeverCountsAsSafe(Dialect dialect) {
        List<ScriptStatement> script = read(
                dialect,
                "CREATE " + (dialect instanceof H2Dialect ? "LOCAL " : "") + "TEMPORARY TABLE kept (n INT);"
                        + " FROBNICATE t; FROBNICATE t; SELECT 1");
        OnlyCopies copies = new OnlyCopies();
        script.subList(0, 2).forEach(copies::follow);

        assertThat(script.get(1).mayRemoveRows()).isTrue();
        assertThat(copies.isWrittenBackBy(script.get(2), script.get(2).start())).isTrue();
        assertThat(script.get(3).mayRemoveRows()).isFalse();
        assertThat(copies.isWrittenBackBy(script.get(3), script.get(2).start())).isFalse();
    }

    /** For each statement in turn: o if a BEGIN is open after it, s if only a savepoint is, and a dot if neither. */
    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
        SELECT 1; BEGIN; SELECT 1; COMMIT; SELECT 1                   | .oo..
        BEGIN; ROLLBACK AND CHAIN; COMMIT                             | oo.
        BEGIN; SAVEPOINT a; ROLLBACK TO a; ROLLBACK                   | ooo.
        SAVEPOINT a; SAVEPOINT b; RELEASE SAVEPOINT b; RELEASE SAVEPOINT A | sss.
        SAVEPOINT a; SAVEPOINT b; RELEASE SAVEPOINT a                 | ss.
        SAVEPOINT a; COMMIT                                           | s.
        """)
    void everyDialectFollowsTheScriptsOwnTransactionAlike(String sql, String expected) {
        for (Dialect dialect : DIALECTS) {
            String found = read(dialect, sql).stream()
                    .map(each -> each.after().isOpen() ? "o" : each.after().mayRollBack() ? "s" : ".")
                    .collect(Collectors.joining());
            assertThat(found).as(dialect.toString()).isEqualTo(expected);
        }
    }

    @ParameterizedTest
    @FieldSource("DIALECTS")
    void aLastTokenThatJavaTakesForASpaceIsKept(Dialect dialect) {
        assertThat(read(dialect, "DROP TABLE t\u2003").get(0).main().object().name())
                .isEqualTo("t\u2003");
    }

    @Test
    void aStatementThatCommitsEndsTheScriptsOwnTransaction() {
        String sql = "BEGIN; CREATE TABLE t (n INT)";

        assertThat(read(new MySqlDialect(), sql).get(1).after().isOpen()).isFalse();
        assertThat(read(POSTGRESQL, sql).get(1).after().isOpen()).isTrue();
    }

    @Test
    void aNewEnumValueMayDemandACommitUntilThereIsOne() {
        assertThat(read(POSTGRESQL, "ALTER TYPE e ADD VALUE 'new'; SELECT 1; BEGIN; SELECT 'new'::e; COMMIT; SELECT 1"))
                .extracting(
                        each -> each.has(Trait.MAY_DEMAND_COMMIT) + " " + each.has(Trait.MAY_NEED_COMMIT_BEFORE_BEGIN))
                .containsExactly("false false", "true false", "true false", "false true", "false false", "false false");
    }

    private static void assertClassifies(Dialect dialect, String sql, String effect, String operations, String traits) {
        assertThat(read(dialect, sql)).singleElement().satisfies(statement -> {
            assertThat(lower(statement.effect())).isEqualTo(effect);
            assertThat(describe(statement.operations())).isEqualTo(operations);
            assertThat(traitsOf(statement)).containsExactlyInAnyOrder(words(traits));
        });
    }

    private static List<ScriptStatement> read(Dialect dialect, String sql) {
        List<ScriptStatement> all = new ArrayList<>();
        try (Statements statements = Statements.of(sql, dialect.newSyntax())) {
            statements.forEach(all::add);
        }
        return all;
    }

    private static String describe(List<Operation> operations) {
        return operations.stream()
                .map(each -> lower(each.verb()) + " " + lower(each.kind()) + describe(" ", each.object())
                        + describe(" > ", each.other()))
                .collect(Collectors.joining(", "));
    }

    private static String describe(String before, ObjectName name) {
        return name.name().isEmpty() ? "" : before + (name.schema().isEmpty() ? "" : name.schema() + ".") + name.name();
    }

    private static List<String> traitsOf(ScriptStatement statement) {
        return Stream.of(Trait.values())
                .filter(statement::has)
                .map(ClassifierTest::lower)
                .toList();
    }

    private static String[] words(String text) {
        return text == null ? new String[0] : text.split(" ");
    }

    private static String lower(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }
}
