package dev.pawl.internal.command;

import dev.pawl.internal.dialect.Database;
import dev.pawl.internal.history.History;
import dev.pawl.internal.jdbc.Jdbc;
import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.Findings;
import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.plan.RenumberingAdvice;
import dev.pawl.internal.plan.Renumberings;
import dev.pawl.internal.source.Sources;
import dev.pawl.internal.takeover.InitialHistory;
import dev.pawl.migration.RepairAction;
import dev.pawl.migration.State;
import dev.pawl.migration.Version;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.TreeSet;

/** Changes the history as it is told to, and in no other way: for all the given versions, or for none. */
public final class RepairCommand {

    private final Database database;
    private final History history;
    private final Sources sources;
    private final InitialHistory initial;
    private final List<HistoryRow> rows;
    private final Renumberings renumberings;

    /** Reads the history, so the lock must be held. */
    public RepairCommand(Database database, Sources sources) throws SQLException {
        this.database = database;
        this.history = new History(database);
        this.sources = sources;
        this.rows = new ArrayList<>(history.read());
        // For a history that has yet to be adopted, the repair is made to the rows that would be.
        this.initial = InitialHistory.of(database, sources, rows);
        if (rows.isEmpty()) {
            Findings.requireNone(initial.obstaclesToRepair());
        }
        rows.addAll(initial.rows());
        Findings.requireNone(sources.problems());
        this.renumberings = Renumberings.find(sources.migrations(), rows);
    }

    /** Returns an account of the change. */
    public String run(List<Version> versions, RepairAction action) throws SQLException {
        if (action == RepairAction.RENUMBER) {
            versions.forEach(version -> repairOf(version).requireRenumbered());
            return renumber();
        }
        List<Jdbc.Action> changes = new ArrayList<>();
        StringJoiner account = new StringJoiner("\n");
        int lastOrder = rows.isEmpty() ? 0 : rows.get(rows.size() - 1).order();
        for (Version version : new TreeSet<>(versions)) {
            RowRepair repair = repairOf(version);
            HistoryRow settling = initial.settling(version, lastOrder + 1);
            HistoryRow repaired = settling == null
                    ? repair.repaired(action, lastOrder + 1, database.account())
                    : repair.settled(action, settling);
            if (settling != null) {
                changes.add(() -> history.change(null, settling));
            }
            changes.add(() -> history.change(repair.row, repaired));
            if (repaired.state() == State.APPLIED) {
                changes.add(history::publishVersion);
            }
            lastOrder = Math.max(settling == null ? lastOrder : settling.order(), repaired.order());
            account.add(repair.account(repaired, settling != null));
        }
        return commit(changes) + account;
    }

    private RowRepair repairOf(Version version) {
        return new RowRepair(version, sources.migrations(), rows, renumberings);
    }

    /** Returns a line about the rows that had to be recorded first, if there were any. */
    private String commit(List<Jdbc.Action> changes) throws SQLException {
        List<HistoryRow> first = initial.rows();
        database.prepare(history::createIfAbsent);
        database.inTransaction(() -> {
            if (!first.isEmpty()) {
                history.insertAll(first);
            }
            for (Jdbc.Action change : changes) {
                change.run();
            }
        });
        return first.isEmpty() ? "" : "Recorded " + first.size() + " row(s) for what the database already had.\n";
    }

    /** All rows move at once, since one may need the version that another gives up. */
    private String renumber() throws SQLException {
        List<Jdbc.Action> changes = new ArrayList<>();
        List<HistoryRow> moved = new ArrayList<>();
        StringBuilder account = new StringBuilder("Moved the history to the new numbers.");
        for (Renumberings.Move move : renumberings.moves()) {
            // Versions are unique, so the old ones go first.
            changes.add(() -> history.delete(move.row()));
            moved.add(move.row().withChecksumsOf(move.migration()));
            account.append("\n    ").append(RenumberingAdvice.describe(move));
        }
        changes.add(() -> history.insertAll(moved));
        return commit(changes)
                + account
                + (database.config.outOfOrder() ? "" : Finding.plain(RenumberingAdvice.aboutLateFiles(renumberings)));
    }
}
