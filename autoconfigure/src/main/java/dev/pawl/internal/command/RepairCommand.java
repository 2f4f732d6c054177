package dev.pawl.internal.command;

import static java.util.Objects.requireNonNull;

import dev.pawl.internal.dialect.Database;
import dev.pawl.internal.history.History;
import dev.pawl.internal.jdbc.Jdbc;
import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.Findings;
import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.model.Position;
import dev.pawl.internal.model.Progress;
import dev.pawl.internal.model.ScriptException;
import dev.pawl.internal.plan.EmptyScripts;
import dev.pawl.internal.plan.InDoubtMessages;
import dev.pawl.internal.plan.RenumberingAdvice;
import dev.pawl.internal.plan.Renumberings;
import dev.pawl.internal.source.Sources;
import dev.pawl.internal.source.SqlMigration;
import dev.pawl.internal.takeover.InitialHistory;
import dev.pawl.migration.Kind;
import dev.pawl.migration.MigrationException;
import dev.pawl.migration.RepairAction;
import dev.pawl.migration.State;
import dev.pawl.migration.Version;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Changes the history as it is told to, and in no other way. */
public final class RepairCommand {

    private final Database database;
    private final History history;
    private final Version version;
    /** For a history that has yet to be adopted, the repair is made to the rows that would be. */
    private final List<HistoryRow> initial;

    private final int nextOrder;
    private final @Nullable HistoryRow row;
    private final @Nullable Migration migration;
    private final Renumberings renumberings;

    /** Reads the history, so the lock must be held. */
    public RepairCommand(Database database, Sources sources, Version version) throws SQLException {
        this.database = database;
        this.history = new History(database);
        this.version = version;
        List<HistoryRow> rows = new ArrayList<>(history.read());
        InitialHistory pending = InitialHistory.of(database, sources, rows);
        if (rows.isEmpty()) {
            Findings.requireNone(pending.obstacles());
        }
        this.initial = pending.rows();
        rows.addAll(initial);
        this.nextOrder = rows.isEmpty() ? 1 : rows.get(rows.size() - 1).order() + 1;
        this.row = rows.stream()
                .filter(each -> each.version().equals(version))
                .findFirst()
                .orElse(null);
        this.migration = sources.migrations().stream()
                .filter(each -> each.version().equals(version)
                        && (each.kind() == Kind.SNAPSHOT) == (row != null && row.kind() == Kind.SNAPSHOT))
                .findFirst()
                .orElse(null);
        Findings.requireNone(sources.problems());
        this.renumberings = Renumberings.find(sources.migrations(), rows);
    }

    /** Returns an account of the change. */
    public String run(RepairAction action) throws SQLException {
        require(row == null || row.kind() != Kind.UNKNOWN, "its row is of a kind that only a later release knows");
        return switch (action) {
            case ACCEPT_CHECKSUM -> replaceRow(acceptChecksum());
            case MARK_APPLIED -> replaceRow(markApplied());
            case MARK_STATEMENT_APPLIED -> replaceRow(partial(afterStatementInDoubt()));
            case RETRY_STATEMENT -> replaceRow(partial(inDoubt().done()));
            case FORGET -> replaceRow(forget());
            case RENUMBER -> renumber();
        };
    }

    private String replaceRow(HistoryRow repaired) throws SQLException {
        return commit(() -> {
                    history.change(row, repaired);
                    if (repaired.state() == State.APPLIED) {
                        history.publishVersion();
                    }
                })
                + "Repaired version " + version + " (" + repaired.script() + ").\n    before: " + describe(row)
                + "\n    now:    " + describe(repaired);
    }

    /** Returns a line about the rows that had to be recorded first, if there were any. */
    private String commit(Jdbc.Action change) throws SQLException {
        database.prepare(history::createIfAbsent);
        database.inTransaction(() -> {
            if (!initial.isEmpty()) {
                history.insertAll(initial);
            }
            change.run();
        });
        return initial.isEmpty() ? "" : "Recorded " + initial.size() + " row(s) for what the database already had.\n";
    }

    /** All rows move at once, since one may need the version that another gives up. */
    private String renumber() throws SQLException {
        require(renumberings.from(row().version()) != null, "its migration is not found under another version");
        if (!renumberings.rowsInTheWay().isEmpty()) {
            HistoryRow other = renumberings.rowsInTheWay().get(0);
            throw refusal("version " + other.version() + " is still recorded for " + other.script());
        }
        List<HistoryRow> moved = new ArrayList<>();
        StringBuilder account = new StringBuilder("Moved the history to the new numbers.");
        for (Renumberings.Move move : renumberings.moves()) {
            moved.add(move.row().withChecksumsOf(move.migration()));
            account.append("\n    ").append(RenumberingAdvice.describe(move));
        }
        String recorded = commit(() -> {
            // Versions are unique, so the old ones go first.
            for (Renumberings.Move move : renumberings.moves()) {
                history.delete(move.row());
            }

            history.insertAll(moved);
        });
        return recorded
                + account
                + (database.config.outOfOrder() ? "" : Finding.plain(RenumberingAdvice.aboutLateFiles(renumberings)));
    }

    /** Under a new name too, it may be a copy that is meant to run, which is for a person to say. */
    private void requireNotRenumbered() {
        Renumberings.Move move = renumberings.from(version);
        if (move != null && move.migration().name().equals(move.row().name())) {
            throw refusal("it is now " + move.migration().script() + ", which would run a second time");
        }
    }

    private HistoryRow acceptChecksum() {
        HistoryRow current = row();
        requireNotRenumbered();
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
        return HistoryRow.of(order, migration(), database.account());
    }

    /** The statement may have been corrected since, so its checksum is taken from the file as it is now. */
    private Position afterStatementInDoubt() {
        Progress progress = inDoubt();
        Position done = progress.done();
        long count = done.statement();
        boolean unedited = count == 0 || positionInFile(count).checksum().equals(done.checksum());
        require(unedited, "its finished part was edited; put that back first");
        Position inFlight = requireNonNull(progress.inFlight());
        Position end = positionInFile(inFlight.statement());
        return inFlight.opensTransaction() ? migration().endOfBlockAt(inFlight) : end;
    }

    private HistoryRow forget() {
        HistoryRow current = row();
        // Whoever forgets a half-applied attempt has undone it.
        if (current.state() == State.APPLIED) {
            requireNotRenumbered();
            boolean displaced = renumberings.rowsInTheWay().contains(current) && current.adoptedFrom() == null;
            boolean hadFile = current.kind() == Kind.SQL || current.kind() == Kind.JAVA;
            boolean harmless = migration == null ? hadFile : displaced || EmptyScripts.wasFilledIn(current, migration);
            require(harmless, "it is wholly applied, and would run a second time");
        }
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
            Position position = script.positionAfter(count, false);
            require(position != null, "its file has fewer than the " + count + " statements that were run");
            return requireNonNull(position);
        } catch (ScriptException e) {
            throw e.in(script.script()).toFailure(null);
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
        return "half applied. "
                + (progress.inFlight() == null ? progress.done().describe() : InDoubtMessages.describe(progress));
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
        if (migration.checksum() == null) {
            Findings.requireNone(migration.problems(Progress.NONE));
        }
        return migration;
    }

    private void require(boolean condition, String otherwise) {
        if (!condition) {
            throw refusal(otherwise);
        }
    }

    private MigrationException refusal(String reason) {
        return FindingCode.REPAIR_REFUSED.failure(
                "Version " + version + " was not repaired, because " + reason + ".",
                "start without the repair mode, and use the arguments that its error prints.");
    }
}
