package dev.pawl;

import static java.util.Objects.requireNonNull;

import dev.pawl.database.History;
import dev.pawl.migration.HistoryRow;
import dev.pawl.migration.Kind;
import dev.pawl.migration.Migration;
import dev.pawl.migration.MigrationException;
import dev.pawl.migration.Position;
import dev.pawl.migration.Progress;
import dev.pawl.migration.RepairAction;
import dev.pawl.migration.State;
import dev.pawl.migration.Version;
import dev.pawl.plan.Doubt;
import dev.pawl.source.SqlMigration;
import dev.pawl.sql.ScriptException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Changes the history of one version as it is told to, and in no other way. */
final class Repair {

    private final Context context;
    private final Version version;
    /** For a history that has yet to be adopted, the repair is made to the rows that would be. */
    private final List<HistoryRow> takeover;

    private final int nextOrder;
    private final @Nullable HistoryRow row;
    private final @Nullable Migration migration;

    Repair(Context context, Version version) throws SQLException {
        this.context = context;
        this.version = version;
        List<HistoryRow> rows = new ArrayList<>(context.history().read());
        Takeover pending = Takeover.of(context, rows);
        if (rows.isEmpty() && !pending.obstacles().isEmpty()) {
            throw new MigrationException(pending.obstacles(), null);
        }
        this.takeover = pending.rows();
        rows.addAll(takeover);
        this.nextOrder = rows.isEmpty() ? 1 : rows.get(rows.size() - 1).order() + 1;
        this.row = rows.stream()
                .filter(each -> each.version().equals(version))
                .findFirst()
                .orElse(null);
        this.migration = context.sources().migrations().stream()
                .filter(each -> each.version().equals(version)
                        && (each.kind() == Kind.SNAPSHOT) == (row != null && row.kind() == Kind.SNAPSHOT))
                .findFirst()
                .orElse(null);
        if (!context.sources().problems().isEmpty()) {
            throw new MigrationException(context.sources().problems(), null);
        }
    }

    String apply(RepairAction action) throws SQLException {
        HistoryRow repaired = switch (action) {
            case ACCEPT_CHECKSUM -> acceptChecksum();
            case MARK_APPLIED -> markApplied();
            case MARK_STATEMENT_APPLIED -> partial(afterStatementInDoubt());
            case RETRY_STATEMENT -> partial(inDoubt().done());
            case FORGET -> forget();
        };
        History history = context.history();
        context.database().prepare(history);
        context.database().inTransaction(() -> {
            if (!takeover.isEmpty()) {
                history.writeAll(takeover);
            }
            history.writeOrDelete(repaired);
        });
        return (takeover.isEmpty()
                        ? ""
                        : "Recorded " + takeover.size() + " row(s) for what the database already had.\n")
                + "Repaired version " + version + " (" + repaired.script() + ").\n    before: " + describe(row)
                + "\n    now:    " + describe(repaired);
    }

    private HistoryRow acceptChecksum() {
        HistoryRow current = row();
        require(
                current.kind() != Kind.BASELINE && current.kind() != Kind.EXTERNAL,
                "it has no file or class of its own");
        if (current.state() == State.APPLIED) {
            return current.withChecksumsOf(migration());
        }
        require(current.progress().inFlight() == null, "one of its statements is in doubt; settle that first");
        return partial(positionInFile(current.progress().done().statement()));
    }

    private HistoryRow markApplied() throws SQLException {
        require(row == null || row.state() == State.PARTIAL, "it is applied already");
        int order = row == null ? nextOrder : row.order();
        return HistoryRow.of(order, migration(), context.database().account());
    }

    /** The statement may have been corrected since, so its checksum is taken from the file as it is now. */
    private Position afterStatementInDoubt() {
        Progress progress = inDoubt();
        Position done = progress.done();
        require(
                done.statement() == 0
                        || positionInFile(done.statement()).checksum().equals(done.checksum()),
                "its finished part was edited; put that back first");
        return positionInFile(requireNonNull(progress.inFlight()).statement());
    }

    private HistoryRow forget() {
        require(
                row().state() == State.PARTIAL
                        || (migration == null && (row().kind() == Kind.SQL || row().kind() == Kind.JAVA)),
                "it is wholly applied, and would run a second time");
        return partial(Position.START);
    }

    private Progress inDoubt() {
        require(row().progress().inFlight() != null, "none of its statements is in doubt");
        return row().progress();
    }

    private HistoryRow partial(Position done) {
        return row().with(State.PARTIAL, Progress.at(done), row().durationMillis());
    }

    private Position positionInFile(long count) {
        if (!(migration() instanceof SqlMigration script)) {
            throw refusal("it has no statements");
        }
        try {
            Position position = script.positionAfter(count);
            require(position != null, "its file has fewer than the " + count + " statements that were run");
            return requireNonNull(position);
        } catch (ScriptException e) {
            throw new MigrationException(List.of(e.in(script.script())), null);
        }
    }

    private static String describe(@Nullable HistoryRow row) {
        if (row == null || (row.state() == State.PARTIAL && row.progress().isNone())) {
            return "not applied";
        }
        Progress progress = row.progress();
        if (row.state() == State.APPLIED) {
            return "applied, with checksum " + row.checksum();
        }
        return "half applied. " + (progress.inFlight() == null ? progress.done().describe() : Doubt.describe(progress));
    }

    private HistoryRow row() {
        if (row == null) {
            throw refusal("the history has no row for it");
        }
        return row;
    }

    private Migration migration() {
        if (migration == null) {
            throw refusal("no migration has that version");
        }
        if (migration.checksum() == null && !migration.problems(Progress.NONE).isEmpty()) {
            throw new MigrationException(migration.problems(Progress.NONE), null);
        }
        return migration;
    }

    private void require(boolean condition, String otherwise) {
        if (!condition) {
            throw refusal(otherwise);
        }
    }

    private MigrationException refusal(String reason) {
        return new MigrationException(
                "Version " + version + " was not repaired, because " + reason + ".",
                "start without the repair mode, and use the arguments that its error prints.");
    }
}
