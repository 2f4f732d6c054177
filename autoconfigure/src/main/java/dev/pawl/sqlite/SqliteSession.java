package dev.pawl.sqlite;

import dev.pawl.database.Jdbc;
import dev.pawl.database.Outcome;
import dev.pawl.database.Session;
import dev.pawl.source.Outline;
import dev.pawl.source.SqlMigration;
import dev.pawl.sql.Role;
import dev.pawl.sql.Statement;
import dev.pawl.sql.Statements;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** One script's use of a SQLite connection. */
final class SqliteSession extends Session {

    private static final String SPLIT_IT = "keep the parent rows, or delete their children as well. Foreign keys are"
            + " off while a file drops or rebuilds a table, so a DELETE does not cascade there: split the file in two,"
            + " or put PRAGMA foreign_keys=OFF or ON between the parts.";

    private final SqliteDatabase sqlite;
    private final ConnectionState baseline;
    private final ForeignKeyPlan plan;
    private ForeignKeyPlan.Mode mode;
    private @Nullable Orphans orphansBefore;

    SqliteSession(SqliteDatabase sqlite, ConnectionState baseline, SqlMigration migration) throws SQLException {
        super(sqlite);
        this.sqlite = sqlite;
        this.baseline = baseline;
        this.plan = new ForeignKeyPlan(sqlite, baseline.enforcesForeignKeys());
        this.mode = plan.modeAt(0);
        Outline outline = migration.outline();
        boolean mayDrop = outline.firstLineOf(Role.TRANSACTIONAL).isPresent();
        if (outline.firstLineOf(Role.IGNORED).isPresent() || (mayDrop && baseline.enforcesForeignKeys())) {
            try (Statements statements = migration.open(sqlite.newSyntax())) {
                plan.read(statements);
            }
        }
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
    protected void begin(Statement first) throws SQLException {
        mode = plan.modeAt(first.number());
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
            orphansBefore.requireNoNewOnes(SPLIT_IT);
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
