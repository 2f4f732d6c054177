package dev.pawl.sqlite;

import dev.pawl.database.Jdbc;
import dev.pawl.database.Outcome;
import dev.pawl.database.Session;
import dev.pawl.database.StandardEditor;
import dev.pawl.migration.Kind;
import dev.pawl.migration.Migration;
import dev.pawl.migration.MigrationException;
import dev.pawl.schema.SchemaEditor;
import dev.pawl.sql.Statement;
import dev.pawl.sql.Tokens;
import java.sql.SQLException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One script's use of a SQLite connection. */
final class SqliteSession extends Session {

    private static final String SPLIT_IT = "keep the parent rows, or delete their children as well. Foreign keys are"
            + " off while a file drops or rebuilds a table, so a DELETE does not cascade there: split the file in two,"
            + " or put PRAGMA foreign_keys=OFF or ON between the parts.";

    private static final String SAY_SO =
            "keep the parent rows, or delete their children as well. Foreign keys are off in"
                    + " a Java migration; for deletes to cascade, return true from reliesOnCascades().";

    private final SqliteDatabase sqlite;
    private final String remedy;
    private final ConnectionState baseline;
    private final ForeignKeyPlan plan;
    private ForeignKeyPlan.Mode mode;
    private @Nullable Orphans orphansBefore;

    SqliteSession(SqliteDatabase sqlite, ConnectionState baseline, Migration migration) throws SQLException {
        super(sqlite);
        this.sqlite = sqlite;
        this.baseline = baseline;
        this.plan = ForeignKeyPlan.of(migration, sqlite, baseline.enforcesForeignKeys());
        this.mode = plan.modeAt(1);
        this.remedy = migration.kind() == Kind.JAVA ? SAY_SO : SPLIT_IT;
    }

    @Override
    protected boolean needsNewTransaction(Statement statement) {
        return plan.modeAt(statement.number()) != mode;
    }

    @Override
    protected boolean needsWholeTransaction() {
        return mode == ForeignKeyPlan.Mode.CHECKED;
    }

    @Override
    protected void begin(@Nullable Statement first) throws SQLException {
        mode = first == null ? mode : plan.modeAt(first.number());
        baseline.enforceForeignKeys(mode == ForeignKeyPlan.Mode.ON);
        sqlite.begin();
        orphansBefore = mode == ForeignKeyPlan.Mode.CHECKED ? new Orphans(sqlite) : null;
    }

    @Override
    protected void execute(Statement statement) throws SQLException {
        baseline.beforeRunning(statement.tokens());
        sqlite.run(statement.sql());
    }

    @Override
    protected void beforeCommit() throws SQLException {
        baseline.reloadSchemaIfEdited();
        if (orphansBefore != null) {
            orphansBefore.requireNoNewOnes(remedy);
        }
    }

    @Override
    protected void observe(Statement statement) throws SQLException {
        Tokens s = statement.tokens();
        if (s.is(0, "PRAGMA") && Pragma.in(s).setsForeignKeys()) {
            throw new MigrationException(
                    "a Java migration cannot switch foreign keys", "use reliesOnCascades() for that.");
        }
        if (s.has(0, "DROP", "TABLE") && sqlite.isReferenced(s.simpleName(s.skip(2, "IF", "EXISTS")))) {
            refuseIfEnforcing();
        }
        baseline.beforeRunning(s);
    }

    @Override
    protected void runWithoutTransaction(Jdbc.Action code) throws SQLException {
        baseline.enforceForeignKeys(mode == ForeignKeyPlan.Mode.ON);
        Orphans before = new Orphans(sqlite);
        code.run();
        before.requireNoNewOnes(remedy);
    }

    @Override
    protected SchemaEditor newEditor(StandardEditor.Ddl ddl) {
        return new StandardEditor(sqlite, ddl) {
            @Override
            public void rebuildTable(String createTable, Map<String, String> expressions) throws SQLException {
                refuseIfEnforcing();
                new TableRebuild(sqlite, createTable, expressions).run();
            }
        };
    }

    private void refuseIfEnforcing() {
        if (mode == ForeignKeyPlan.Mode.ON) {
            throw new MigrationException(
                    "it relies on cascades, so dropping or rebuilding a table would delete the rows that refer to it",
                    "move that into a migration of its own, whose reliesOnCascades() is false.");
        }
    }

    @Override
    protected void shielded(Jdbc.Action action) throws SQLException {
        baseline.writable(action);
    }

    @Override
    protected String footprint(Statement statement) {
        return Outcome.REPEATABLE;
    }

    @Override
    protected void close() throws SQLException {
        baseline.restore();
    }
}
