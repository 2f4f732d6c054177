package dev.pawl.internal.execute;

import dev.pawl.internal.dialect.Cut;
import dev.pawl.internal.dialect.Outcome;
import dev.pawl.internal.dialect.Session;
import dev.pawl.internal.dialect.TransactionState;
import dev.pawl.internal.jdbc.Waiter;
import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.model.Position;
import dev.pawl.internal.source.Outline;
import dev.pawl.internal.source.Resumption;
import dev.pawl.internal.source.SqlMigration;
import dev.pawl.internal.sql.OwnTransaction;
import dev.pawl.internal.sql.Role;
import dev.pawl.internal.sql.Statement;
import dev.pawl.internal.sql.Statements;
import dev.pawl.internal.sql.Syntax;
import dev.pawl.migration.MigrationException;
import dev.pawl.migration.Settings;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/** Runs one script: decides for each statement which segment it belongs to. */
final class ScriptRun implements Attempt {

    private static final Log log = LogFactory.getLog(ScriptRun.class);

    private final SqlMigration migration;
    private final Session session;
    private final Segments segments;
    private final EachCallbacks callbacks;
    private final Settings settings;
    private final Position resumeAfter;

    private final OwnTransaction ownTransaction = new OwnTransaction();
    private final Syntax syntax;
    private final EarlyCommits earlyCommits;
    private final Batch batch;
    private final TableLocks tableLocks;
    private volatile @Nullable Statement current;
    private Position position;

    private boolean commitDue;
    private boolean wasAutocommitting = true;

    private boolean wasInOwnTransaction;
    private boolean saidNotAtomic;

    ScriptRun(SqlMigration migration, Session session, Segments segments, EachCallbacks callbacks, Settings settings) {
        this.migration = migration;
        this.session = session;
        this.segments = segments;
        this.callbacks = callbacks;
        this.batch = new Batch(session);
        this.syntax = session.newSyntax();
        this.earlyCommits = new EarlyCommits(migration, session, segments, syntax, ownTransaction);
        this.tableLocks = new TableLocks(session, segments, syntax);
        this.settings = settings;
        this.resumeAfter = segments.durable();
        this.position = resumeAfter;
    }

    @Override
    public @Nullable Statement current() {
        return callbacks.script() == null ? current : callbacks.statement();
    }

    @Override
    public Migration currentScript() {
        return Objects.requireNonNullElse(callbacks.script(), migration);
    }

    @Override
    public void run() throws SQLException {
        migration.outline().warnings().forEach(log::warn);
        ResumeCheck resumption = ResumeCheck.forRunning(migration, resumeAfter, session, syntax);
        callbacks.before();
        try (Statements statements = migration.open(syntax)) {
            for (Statement statement = statements.next(); statement != null; statement = statements.next()) {
                wasInOwnTransaction = ownTransaction.isOpen() || !syntax.autocommits();
                ownTransaction.follow(statement, syntax);
                Resumption.Decision decision = resumption.decide(statement, statements);
                current = statement;
                if (decision == Resumption.Decision.REPEAT) {
                    send(statement);
                } else if (decision == Resumption.Decision.RUN) {
                    apply(statement, statements);
                    earlyCommits.follow(statement);
                }
                wasAutocommitting = syntax.autocommits();
            }
            resumption.requireReached();
            ownTransaction.requireClosed();
            finish(statements.position());
        }
    }

    @Override
    public HistoryRow abandon(Exception failure) throws SQLException {
        tableLocks.abandon();
        return segments.abandon(position, failure);
    }

    private void finish(Position end) throws SQLException {
        batch.send();
        current = null;
        if (!migration.outline().agreesWith(end)) {
            throw new MigrationException("the file changed while it was running", "start again.");
        }
        unlockTables();

        callbacks.after();
        segments.finish(end);
    }

    private void apply(Statement statement, Statements source) throws SQLException {
        if (segments.isOpen() && !commitDue && session.canBatch(statement) && !earlyCommits.mayFollow(statement)) {
            beforeSending(statement);
            position = source.position();
            segments.executed(position);
            batch.add(statement);
            return;
        }
        batch.send();
        // The file's COMMIT waits until now, so that a final one commits together with the finished row.
        if (commitDue) {
            commit();
        }
        Role role = roleOf(statement);
        if (wasInOwnTransaction && (role == Role.COMMITTING || role == Role.LOCK)) {
            session.requireReadable(statement);
        }
        if (tableLocks.areHeld() && role != Role.BEGIN && role != Role.UNLOCK && role != Role.IGNORED) {
            position = source.position();
            tableLocks.run(statement, position, () -> send(statement));
            return;
        }
        switch (role) {
            case DATA, TRANSACTIONAL, CALL -> runInTransaction(statement, role, source);
            case ALONE, COMMITTING, LOCK -> runAlone(statement, role, source.position());
            case SETTING -> send(statement);
            case OUTSIDE_SETTING -> {
                if (!ownTransaction.isOpen() && (wasAutocommitting || syntax.autocommits())) {
                    commit();
                }
                send(statement);
            }
            case BEGIN -> begin(statement, source.position());
            case COMMIT -> commitDue = true;
            case ROLLBACK -> segments.rollBackAsAsked(source.position());
            case UNLOCK -> unlockTables();
            case IGNORED -> log.debug("Line " + statement.line() + " of " + migration + " needs no sending");
        }
    }

    private Role roleOf(Statement statement) throws SQLException {
        if (ownTransaction.isOpen()) {
            return statement.role();
        }
        Role role = session.roleOf(statement);
        if (!syntax.autocommits()) {
            // The script may yet roll back what is open, or what this statement does.
            boolean isWholeTransaction = role == Role.ALONE
                    && statement.role() == Role.CALL
                    && !segments.isOpen()
                    && migration.outline().isFollowedByCommit(statement);
            return role == Role.ALONE && !isWholeTransaction ? statement.role() : role;
        }
        return role == Role.CALL && earlyCommits.mustRunAlone(statement) ? Role.ALONE : role;
    }

    private void begin(Statement begin, Position end) throws SQLException {
        if (segments.isOpen() && joinsOpenTransaction(begin)) {
            return;
        }
        unlockTables();
        cutBefore(begin);
        commit();
        if (segments.mustAnnounceTransactions()) {
            segments.beginAnnounced(begin, end);
        } else {
            segments.begin(begin);
        }
    }

    /** A block cannot be cut, so one that may need a commit gets it beforehand, unless that would lose something. */
    private boolean joinsOpenTransaction(Statement begin) throws SQLException {
        Outline outline = migration.outline();
        return outline.joinsOpenTransaction(begin)
                && (!outline.mayNeedCommitBefore(begin)
                        || TransactionState.isNeededFrom(begin.number(), session.transactionState(), migration));
    }

    private void runInTransaction(Statement statement, Role role, Statements source) throws SQLException {
        if (segments.isOpen() && session.needsNewTransaction(statement)) {
            commit();
        }
        if (segments.durable().isAfter(resumeAfter)) {
            sayNotAtomic("what comes before line " + statement.line() + " is committed");
        }
        if (!segments.isOpen()
                && (ownTransaction.isOpen() || !syntax.autocommits())
                && segments.mustAnnounceTransactions()) {
            segments.beginAnnounced(statement, Position.transactionFrom(statement.number(), statement.line()));
        }
        segments.begin(statement);
        if (role == Role.CALL) {
            position = source.position();
            segments.call(() -> send(statement), position);
        } else if (!runOrCut(statement, source)) {
            runAlone(statement, Role.ALONE, source.position());
            return;
        }
        earlyCommits.saveOnlyCopyAfter(statement);
        commitDue = earlyCommits.commitsEach();
    }

    /** Returns false if the database has refused the statement in any transaction. */
    private boolean runOrCut(Statement statement, Statements source) throws SQLException {
        try {
            Cut cut = null;
            if (ownTransaction.isOpen()) {
                send(statement);
            } else {
                beforeSending(statement);
                cut = session.executeOrCut(statement);
            }
            if (cut != null && !cut.alone()) {
                cut = runAfterCommit(cut.takenBack(), statement);
            }
            if (cut != null) {
                return false;
            }
        } finally {
            position = source.position();
        }
        segments.executed(position);
        return true;
    }

    private @Nullable Cut runAfterCommit(List<Statement> takenBack, Statement statement) throws SQLException {
        Statement first = takenBack.isEmpty() ? statement : takenBack.get(0);
        segments.executed(first.start());
        cutBefore(statement);
        sayNotAtomic("line " + statement.line() + " needs what comes before line " + first.line() + " committed");
        segments.begin(first);
        for (Statement again : takenBack) {
            current = again;
            send(again);
        }
        current = statement;
        if (!takenBack.isEmpty()) {
            segments.executed(statement.start());
        }
        beforeSending(statement);
        return session.executeOrCut(statement);
    }

    /** Makes a commit that the file does not spell out. */
    private void cutBefore(Statement statement) throws SQLException {
        if (segments.isOpen()) {
            TransactionState.lossBefore(statement.number(), session.transactionState(), migration)
                    .ifPresent(refusal -> {
                        throw refusal;
                    });
            commit();
        }
    }

    private void runAlone(Statement statement, Role role, Position end) throws SQLException {
        segments.checkBefore(statement);
        // On some databases even looking at the catalog commits.
        cutBefore(statement);
        sayNotAtomic("the statement on line " + statement.line() + " cannot be part of a transaction");
        String footprint = role == Role.LOCK ? Outcome.UNKNOWABLE : session.footprint(statement);
        current = null;
        segments.announce(end, footprint);
        current = statement;
        position = end;
        if (role == Role.LOCK) {
            footprint = Outcome.ALL_OR_NOTHING;
            segments.attempting(end, footprint);
        }
        sendAlone(statement, footprint);
        if (role == Role.LOCK) {
            tableLocks.taken(end);
            segments.completed(segments.durable());
        } else {
            segments.check();
            segments.completed(end);
        }
    }

    private void sendAlone(Statement statement, String footprint) throws SQLException {
        Waiter waiter = new Waiter(settings);
        while (true) {
            try {
                send(statement);
                return;
            } catch (SQLException e) {
                if (!session.steppedBack(statement, e)
                        || session.outcomeOfFailure(footprint) != Outcome.RUN_AGAIN
                        || !waiter.pauseForTable(migration, statement)) {
                    throw e;
                }
                session.requireLock();
            }
        }
    }

    private void unlockTables() throws SQLException {
        if (tableLocks.areHeld()) {
            tableLocks.release();
            commitDue = true;
        }
    }

    private void commit() throws SQLException {
        Statement next = current;
        current = null;
        segments.commit();

        commitDue = false;
        current = next;
    }

    private void send(Statement statement) throws SQLException {
        beforeSending(statement);
        session.execute(statement);
    }

    private void beforeSending(Statement statement) {
        segments.watch(statement);
        if (log.isDebugEnabled()) {
            log.debug(migration + "\n" + statement.excerpt(statement.line()));
        }
    }

    private void sayNotAtomic(String why) {
        if (!saidNotAtomic) {
            log.info("Migration " + migration + " is not atomic: " + why + ". Its progress is recorded as it goes.");
            saidNotAtomic = true;
        }
    }
}
