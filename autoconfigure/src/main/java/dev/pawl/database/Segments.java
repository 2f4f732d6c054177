package dev.pawl.database;

import static java.util.Objects.requireNonNull;

import dev.pawl.migration.HistoryRow;
import dev.pawl.migration.Position;
import dev.pawl.migration.Progress;
import dev.pawl.migration.State;
import dev.pawl.sql.Statement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a migration's history row in step with its work. Work in a transaction commits together with the row. Work
 * outside one is announced in the row beforehand, so that a kill at any moment leaves a row that tells the truth.
 */
final class Segments {

    /** What the history gets to know of a script. */
    enum Recording {
        PROGRESS,
        /** Only that it has run, since it is written to be run again from its start. */
        RESULT,
        NOTHING
    }

    private final Database database;
    private final Session session;
    private final History history;
    private final HistoryRow row;
    private final Recording recording;
    private final AppendOnlyTables lookups;
    private final long startNanos = System.nanoTime();

    /** What the committed row says. */
    private Progress recorded;
    /** The end of the work that no rollback can take back. */
    private Position durable;
    /** The end of the work that has run. */
    private Position executed;
    /** What is running outside a transaction, or has failed there. */
    private @Nullable Progress running;

    private boolean open;

    Segments(Session session, History history, HistoryRow row, Recording recording, AppendOnlyTables lookups) {
        this.database = session.database;
        this.session = session;
        this.history = history;
        this.row = row;
        this.recording = recording;
        this.lookups = lookups;
        this.recorded = row.progress();
        this.durable = recorded.done();
        this.executed = durable;
    }

    boolean isOpen() {
        return open;
    }

    Position durable() {
        return durable;
    }

    /** Makes sure that a transaction is open. */
    void begin(@Nullable Statement first) throws SQLException {
        if (!open) {
            commit();
            open = true;
            session.begin(first);
        }
    }

    /**
     * Begins the script's own transaction, after a row that says it is running, since a kill might not undo all of it.
     */
    void beginAnnounced(Statement begin, Position position) throws SQLException {
        commit(new Progress(executed, position, Outcome.UNKNOWABLE));
        open = true;
        session.begin(begin);
    }

    /** Notes work done in the open transaction. */
    void executed(Position position) {
        executed = position;
    }

    /** Commits the work so far, with a row that says so. */
    void commit() throws SQLException {
        commit(Progress.at(executed));
    }

    /** Commits the work so far, with a row that says what is about to run outside a transaction. */
    void announce(Position position, String footprint) throws SQLException {
        Progress announced = new Progress(executed, position, footprint);
        commit(announced);
        running = announced;
    }

    /** Notes work that committed by itself. The row follows with the next commit, which saves one for each. */
    void completed(Position position) {
        executed = position;
        durable = position;
        running = null;
    }

    /** Stops a statement that is about to commit by itself, if it plainly harms a lookup table. */
    void checkBefore(Statement statement) {
        lookups.refuseIfItEmptiesOne(statement.tokens());
    }

    /** Checks the lookup tables after work that committed by itself. A failure leaves it for a person to settle. */
    void check() throws SQLException {
        if (!lookups.isEmpty()) {
            Progress announced = requireNonNull(running);
            running = new Progress(announced.done(), announced.inFlight(), Outcome.UNKNOWABLE);
            session.shielded(lookups::check);
        }
    }

    /** Notes what is about to run while the history cannot be written. */
    void attempting(Position position, String footprint) {
        running = new Progress(durable, position, footprint);
    }

    /** Runs stored code in the open transaction. If that code commits, it commits a row that says it was running. */
    void call(Jdbc.Action work, Position position) throws SQLException {
        Progress calling = new Progress(executed, position, Outcome.UNKNOWABLE);
        write(State.PARTIAL, calling);
        running = recording == Recording.PROGRESS ? null : calling;
        boolean survived = session.survives(work);
        running = null;
        if (!survived && recording == Recording.PROGRESS && !isStoredAsInFlight(position)) {
            running = new Progress(durable, position, Outcome.UNKNOWABLE);
            throw new SQLException("the stored code rolled back the statements before it; put COMMIT before the call");
        }
        executed = position;
        if (survived) {
            write(State.PARTIAL, Progress.at(executed));
        } else {
            commit();
        }
    }

    private boolean isStoredAsInFlight(Position position) throws SQLException {
        HistoryRow stored = storedRow();
        return stored != null && position.equals(stored.progress().inFlight());
    }

    /** Commits what remains, with the row that says the migration is applied. */
    void finish(Position end) throws SQLException {
        commitWith(State.APPLIED, Progress.at(end));
    }

    private void commit(Progress progress) throws SQLException {
        if (!progress.equals(recorded)) {
            commitWith(State.PARTIAL, progress);
        } else if (open) {
            checkBeforeCommit();
            database.commit();
            open = false;
        }
    }

    private void commitWith(State state, Progress progress) throws SQLException {
        if (open) {
            checkBeforeCommit();
            writeAndCommit(state, progress);
        } else {
            session.forHistoryAlone(() -> {
                open = true;
                database.begin();
                writeAndCommit(state, progress);
            });
        }
        recorded = progress;
        durable = progress.done();
        running = null;
    }

    private void writeAndCommit(State state, Progress progress) throws SQLException {
        write(state, progress);
        database.commit();
        open = false;
    }

    private void checkBeforeCommit() throws SQLException {
        session.beforeCommit();
        if (!lookups.isEmpty()) {
            session.shielded(lookups::check);
        }
    }

    private void write(State state, Progress progress) throws SQLException {
        if (recording == Recording.NOTHING || (recording == Recording.RESULT && state != State.APPLIED)) {
            return;
        }
        long millis = row.durationMillis() + (System.nanoTime() - startNanos) / 1_000_000;
        session.shielded(() -> history.writeOrDelete(row.with(state, progress, millis)));
    }

    /** Rolls the open transaction back, and says whether that undid all of it. */
    boolean rollback() throws SQLException {
        boolean whole = !open || session.rollback();
        open = false;
        executed = durable;
        return whole;
    }

    /** The row as the database has it, which after a rollback also sets the history's own bookkeeping right. */
    @Nullable
    HistoryRow storedRow() throws SQLException {
        List<HistoryRow> rows = new ArrayList<>();
        session.shielded(() -> rows.addAll(history.read()));
        return rows.stream()
                .filter(each -> each.order() == row.order())
                .findFirst()
                .orElse(null);
    }

    /**
     * After a failure: rolls back, and records what stays.
     *
     * @param failedAt the end of the statement that failed, or of the last one that was read
     * @return the row as it now stands; it is not in the table if nothing stays
     */
    HistoryRow abandon(Position failedAt, Exception failure) throws SQLException {
        boolean whole = rollback();
        HistoryRow stored = storedRow();
        if (stored != null && stored.state() == State.APPLIED) {
            return stored;
        }
        Progress progress = whole ? remainsOf(stored, failure) : new Progress(durable, failedAt, null);
        if (!progress.equals(stored == null ? Progress.NONE : stored.progress())) {
            commitWith(State.PARTIAL, progress);
        }
        return row.with(State.PARTIAL, progress, 0);
    }

    private Progress remainsOf(@Nullable HistoryRow stored, Exception failure) throws SQLException {
        if (running != null) {
            Outcome outcome = session.outcomeOfFailure(requireNonNull(running.footprint()));
            // If the database rejected the statement and yet the catalog has changed, it did only a part.
            boolean rejected = failure instanceof SQLException sql && sql.getSQLState() != null;
            return (rejected && outcome == Outcome.TOOK_EFFECT ? Outcome.UNKNOWN : outcome).applyTo(running);
        }
        Progress found = stored == null ? Progress.NONE : stored.progress();
        if (recording == Recording.PROGRESS && !found.equals(recorded)) {
            // Stored code committed it, or a commit went through although it reported an error.
            boolean mayHaveRun = Outcome.UNKNOWABLE.equals(found.footprint());
            return new Progress(found.done(), mayHaveRun ? found.inFlight() : null, null);
        }
        return Progress.at(durable);
    }
}
