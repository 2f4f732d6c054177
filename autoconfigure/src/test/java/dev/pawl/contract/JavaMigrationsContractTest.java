package dev.pawl.contract;

import static dev.pawl.internal.model.FindingCode.BAD_NAME;
import static dev.pawl.internal.model.FindingCode.CHANGED_FILE;
import static dev.pawl.internal.model.FindingCode.DUPLICATE_VERSION;
import static dev.pawl.internal.model.FindingCode.FORBIDDEN_IN_CODE;
import static dev.pawl.internal.model.FindingCode.IN_DOUBT;
import static dev.pawl.internal.model.FindingCode.MISSING_FILE;
import static dev.pawl.internal.model.FindingCode.REBUILD_REFUSED;
import static dev.pawl.internal.model.FindingCode.ROLLED_BACK;
import static dev.pawl.support.Code.migration;
import static dev.pawl.support.Engine.H2;
import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.Engine.SQLITE;
import static dev.pawl.support.FailureAssert.assertThatFailure;
import static dev.pawl.support.Fixtures.withTable;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pawl.HistoryEntry;
import dev.pawl.code.MigrationContext;
import dev.pawl.migration.Kind;
import dev.pawl.migration.RepairAction;
import dev.pawl.migration.Version;
import dev.pawl.schema.SchemaEditor;
import dev.pawl.support.Code;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.sql.Connection;
import java.sql.Savepoint;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;

class JavaMigrationsContractTest {

    private static void insert(MigrationContext context, int n) {
        context.jdbc().sql("INSERT INTO t VALUES (?)").param(n).update();
    }

    @OnDatabases
    void sharesOneSequenceAndHistoryWithTheFiles(TestDatabase db) {
        withTable(db).write("003_double.sql", "INSERT INTO t VALUES (3);");
        Code code = migration("002", context -> {
                    assertThat(context.dialect()).isEqualTo(db.engine().folder());
                    context.jdbc().sql("UPDATE t SET n = n * 2").update();
                })
                .dependingOn("3")
                .withChecksum("first");

        code.applyTo(db);
        code.applyTo(db);

        assertThat(db.query("SELECT n FROM t")).isEqualTo("6");
        assertThat(db.migrator().history())
                .extracting(HistoryEntry::kind)
                .containsExactly(Kind.SQL, Kind.SQL, Kind.JAVA);
        assertThatFailure(db, code.withChecksum("second")).hasCodes(CHANGED_FILE);
        assertThat(db.failureCodes()).containsExactly(MISSING_FILE);
        assertThat(db.write("002_rival.sql", "").failure())
                .contains("Version 2 was applied as 'Code'", "is now 'rival'");
        db.delete("002_rival.sql");
        assertThatFailure(db, migration("3", context -> {}))
                .hasCodes(DUPLICATE_VERSION, MISSING_FILE)
                .contains("003_double.sql", "Code");
        assertThatFailure(db, migration("x", context -> {}))
                .hasCodes(BAD_NAME, MISSING_FILE)
                .contains("'x' is not a version");
    }

    @OnDatabases
    void aFailureIsRolledBackAndLocated(TestDatabase db) {
        Code code = migration("2", context -> {
            insert(context, 1);
            throw new IllegalStateException("no luck");
        });

        assertThatFailure(withTable(db), code)
                .hasCodes(ROLLED_BACK)
                .containsPattern("failed at Code.java:\\d+: java.lang.IllegalStateException: no luck");
        assertThat(db.query("SELECT count(*) FROM t")).isEqualTo("0");
    }

    @OnDatabases
    void theConnectionCannotBeCommittedOrClosedByAccident(TestDatabase db) {
        withTable(db);
        for (Code.Body accident : List.<Code.Body>of(
                context -> context.connection().commit(),
                context -> context.connection().setAutoCommit(true),
                context ->
                        context.connection().createStatement().getConnection().commit(),
                context -> context.jdbc().sql("commit").update())) {
            assertThatFailure(db, migration("2", context -> {
                        insert(context, 1);
                        accident.run(context);
                    }))
                    .hasCodes(FORBIDDEN_IN_CODE)
                    .contains("It was rolled back");
        }
        AtomicReference<Connection> kept = new AtomicReference<>();

        migration("2", context -> {
                    try (Connection connection = context.connection()) {
                        Savepoint savepoint = connection.setSavepoint();
                        insert(context, 1);
                        connection.rollback(savepoint);
                        kept.set(connection);
                    }
                    insert(context, 2);
                })
                .applyTo(db);

        assertThat(db.query("SELECT n FROM t")).isEqualTo("2");
        assertThatThrownBy(kept.get()::createStatement).hasMessageContaining("only while that migration runs");
    }

    @OnDatabases
    void withoutATransactionAFailureIsInDoubtUntilRepaired(TestDatabase db) {
        AtomicBoolean failing = new AtomicBoolean(true);
        Code code = migration("2", context -> {
                    insert(context, 1);
                    assertThat(failing).isFalse();
                })
                .withoutTransaction();
        assertThatFailure(withTable(db), code)
                .hasCodes(IN_DOUBT)
                .contains(RepairAction.FORGET.arguments(Version.of("2")));
        failing.set(false);
        assertThat(code.failureOn(db)).contains("was interrupted");

        db.builder().javaMigrations(code).build().repair(Version.of("2"), RepairAction.FORGET);
        code.applyTo(db);

        assertThat(db.query("SELECT n FROM t")).isEqualTo("1 1");
    }

    @OnDatabases
    void eachCallOfTheEditorIsHarmlessWhenRepeated(TestDatabase db) {
        String quote = db.engine().isMySqlFamily() ? "`" : "\"";
        db.write(
                "001_t.sql",
                "CREATE TABLE 'User' (id INT, old INT, gone INT); CREATE VIEW v AS SELECT 1 AS n;".replace("'", quote));

        migration("2", context -> {
                    SchemaEditor schema = context.schema();
                    for (int time = 0; time < 2; time++) {
                        schema.addColumn("User", "order", "INT DEFAULT 7 NOT NULL");
                        schema.renameColumn("User", "old", "New Name");
                        schema.dropColumn("User", "gone");
                        schema.addUniqueIndex("User", "select", "order", "id");
                        schema.addIndex("User", "passing", "id");
                    }
                    assertThat(schema.indexExists("User", "passing")).isTrue();
                    schema.dropIndex("User", "passing");
                    schema.dropIndex("User", "passing");
                    assertThat(List.of(
                                    schema.tableExists("User"),
                                    schema.columnExists("User", "New Name"),
                                    schema.indexExists("User", "select")))
                            .containsOnly(true);
                    assertThat(List.of(
                                    schema.tableExists("v"),
                                    schema.tableExists("Use_"),
                                    schema.columnExists("User", "old"),
                                    schema.columnExists("User", "gone"),
                                    schema.columnExists("none", "id"),
                                    schema.indexExists("User", "passing")))
                            .containsOnly(false);
                    assertThat(schema.tableExists("USER")).isEqualTo(db.engine() == SQLITE);
                    assertThat(schema.columnExists("User", "new NAME"))
                            .isEqualTo(db.engine() == SQLITE || db.engine().isMySqlFamily());
                    assertThatThrownBy(() -> schema.addIndex("User", "i", "typo"))
                            .hasMessageContaining("no column typo");
                })
                .applyTo(db);

        String insert = "INSERT INTO 'User' (id) VALUES (1)".replace("'", quote);
        db.execute(insert);
        assertThatThrownBy(() -> db.execute(insert)).hasMessageFindingMatch("(?i)unique|duplicate");
    }

    @OnDatabases({POSTGRESQL, MARIADB, H2})
    void rebuildingIsForSqliteOnly(TestDatabase db) {
        assertThatFailure(db, migration("1", context -> context.schema().rebuildTable("CREATE TABLE t (n INT)")))
                .hasCodes(REBUILD_REFUSED)
                .contains("rebuildTable is not for " + db.engine().folder());
    }

    @OnDatabases
    void aTransactionThatTheCodeLeavesOpenIsCommitted(TestDatabase db) {
        migration("2", context -> {
                    context.connection().createStatement().execute("BEGIN");
                    insert(context, 1);
                })
                .withoutTransaction()
                .applyTo(withTable(db));

        assertThat(db.query("SELECT n FROM t")).isEqualTo("1");
        assertThat(db.history()).isEqualTo("1 2");
    }

    @OnDatabases
    void aTransactionInWhichTheCodeFailsIsRolledBack(TestDatabase db) {
        Code code = migration("2", context -> {
            insert(context, 1);
            context.connection().createStatement().execute("BEGIN");
            insert(context, 2);
            context.jdbc().sql("SELECT oops FROM t").query().listOfRows();
        });

        assertThatFailure(withTable(db), code.withoutTransaction()).hasCodes(IN_DOUBT);
        assertThat(db.queryPool("SELECT n FROM t")).isEqualTo("1");
    }
}
