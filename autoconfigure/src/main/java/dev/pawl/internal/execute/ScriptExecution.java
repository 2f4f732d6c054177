package dev.pawl.internal.execute;

import dev.pawl.internal.dialect.ForcedCommit;
import dev.pawl.internal.dialect.Outcome;
import dev.pawl.internal.dialect.Session;
import dev.pawl.internal.dialect.TransactionState;
import dev.pawl.internal.jdbc.Backoff;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.model.MigratorConfig;
import dev.pawl.internal.model.Position;
import dev.pawl.internal.source.Resumption;
import dev.pawl.internal.source.ScriptAnalysis;
import dev.pawl.internal.source.SqlMigration;
import dev.pawl.internal.sql.OwnTransaction;
import dev.pawl.internal.sql.ScriptStatement;
import dev.pawl.internal.sql.Statements;
import dev.pawl.internal.sql.Syntax;
import dev.pawl.internal.sql.TransactionEffect;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/** Runs one script: decides for each statement which segment it belongs to. */
final class ScriptExecution implements Execution {

    private static final Log log = LogFactory.getLog(ScriptExecution.class);

    private final SqlMigration migration;
    private final Session session;
    private final ProgressJournal journal;
    private final EachCallbacks callbacks;
    private final MigratorConfig config;
    private final Position resumeAfter;

    private final OwnTransaction ownTransaction = new OwnTransaction();
    private final Syntax syntax;
    private final EarlyCommits earlyCommits;
    private final Batch batch;
    private final TableLocks tableLocks;
    private volatile @Nullable ScriptStatement current;
    private Position position;

    private boolean commitDue;
    private boolean wasAutocommitting = true;

    private boolean wasInOwnTransaction;
    private boolean saidNotAtomic;

    ScriptExecution(
            SqlMigration migration,
            Session session,
            ProgressJournal journal,
            EachCallbacks callbacks,
            MigratorConfig config) {
        this.migration = migration;
        this.session = session;
        this.journal = journal;
        this.callbacks = callbacks;
        this.batch = new Batch(session);
        this.syntax = session.newSyntax();
        this.earlyCommits = new EarlyCommits(migration, session, journal, syntax, ownTransaction);
        this.tableLocks = new TableLocks(session, journal, syntax);
        this.config = config;
        this.resumeAfter = journal.durable();
        this.position = resumeAfter;
    }

    @Override
    public @Nullable ScriptStatement current() {
        return callbacks.script() == null ? current : callbacks.statement();
    }

    @Override
    public Migration currentScript() {
        return Objects.requireNonNullElse(callbacks.script(), migration);
    }

    @Override
    public void run() throws SQLException {
        migration.analysis().warnings().forEach(warning -> log.warn(warning.description()));
        ResumeCheck resumption = ResumeCheck.forRunning(migration, resumeAfter, session, syntax);
        callbacks.before();
        try (Statements statements = migration.open(syntax)) {
            for (ScriptStatement statement = statements.next(); statement != null; statement = statements.next()) {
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
        return journal.abandon(position, failure);
    }

    private void finish(Position end) throws SQLException {
        batch.send();
        current = null;
        if (!migration.analysis().agreesWith(end)) {
            throw FindingCode.CHANGED_FILE.failure("the file changed while it was running", "start again.");
        }
        unlockTables();

        callbacks.after();
        journal.finish(end);
    }

    private void apply(ScriptStatement statement, Statements source) throws SQLException {
        if (journal.isOpen() && !commitDue && session.canBatch(statement) && !earlyCommits.mayFollow(statement)) {
            beforeSending(statement);
            position = source.position();
            journal.executed(position);
            batch.add(statement);
            return;
        }
        batch.send();
        // The file's COMMIT waits until now, so that a final one commits together with the finished row.
        if (commitDue) {
            commit();
        }
        TransactionEffect effect = effectOf(statement);
        if (wasInOwnTransaction && (effect == TransactionEffect.COMMITTING || effect == TransactionEffect.LOCK)) {
            session.requireReadable(statement);
        }
        if (tableLocks.areHeld()
                && effect != TransactionEffect.BEGIN
                && effect != TransactionEffect.UNLOCK
                && effect != TransactionEffect.IGNORED) {
            position = source.position();
            tableLocks.run(statement, position, () -> send(statement));
            return;
        }
        switch (effect) {
            case DATA, TRANSACTIONAL, CALL -> runInTransaction(statement, effect, source);
            case ALONE, COMMITTING, LOCK -> runAlone(statement, effect, source.position());
            case SETTING -> send(statement);
            case OUTSIDE_SETTING -> {
                if (!ownTransaction.isOpen() && (wasAutocommitting || syntax.autocommits())) {
                    commit();
                }
                send(statement);
            }
            case BEGIN -> begin(statement, source.position());
            case COMMIT -> commitDue = true;
            case ROLLBACK -> journal.rollBackAsAsked(source.position());
            case UNLOCK -> unlockTables();
            case IGNORED -> log.debug("Line " + statement.line() + " of " + migration + " needs no sending");
        }
    }

    private TransactionEffect effectOf(ScriptStatement statement) throws SQLException {
        if (ownTransaction.isOpen()) {
            return statement.effect();
        }
        TransactionEffect effect = session.effectOf(statement);
        if (!syntax.autocommits()) {
            // The script may yet roll back what is open, or what this statement does.
            boolean isWholeTransaction = effect == TransactionEffect.ALONE
                    && statement.effect() == TransactionEffect.CALL
                    && !journal.isOpen()
                    && migration.analysis().isFollowedByCommit(statement);
            return effect == TransactionEffect.ALONE && !isWholeTransaction ? statement.effect() : effect;
        }
        return effect == TransactionEffect.CALL && earlyCommits.mustRunAlone(statement)
                ? TransactionEffect.ALONE
                : effect;
    }

    private void begin(ScriptStatement begin, Position end) throws SQLException {
        if (journal.isOpen() && joinsOpenTransaction(begin)) {
            return;
        }
        unlockTables();
        cutBefore(begin);
        commit();
        if (journal.mustAnnounceTransactions()) {
            journal.beginAnnounced(begin, end);
        } else {
            journal.begin(begin);
        }
    }

    /** A block cannot be cut, so one that may need a commit gets it beforehand, unless that would lose something. */
    private boolean joinsOpenTransaction(ScriptStatement begin) throws SQLException {
        ScriptAnalysis analysis = migration.analysis();
        return analysis.joinsOpenTransaction(begin)
                && (!analysis.mayNeedCommitBefore(begin)
                        || TransactionState.isNeededFrom(begin.number(), session.transactionState(), migration));
    }

    private void runInTransaction(ScriptStatement statement, TransactionEffect effect, Statements source)
            throws SQLException {
        if (journal.isOpen() && session.needsNewTransaction(statement)) {
            commit();
        }
        if (journal.durable().isAfter(resumeAfter)) {
            sayNotAtomic("what comes before line " + statement.line() + " is committed");
        }
        if (!journal.isOpen()
                && (ownTransaction.isOpen() || !syntax.autocommits())
                && journal.mustAnnounceTransactions()) {
            journal.beginAnnounced(statement, Position.transactionFrom(statement.number(), statement.line()));
        }
        journal.begin(statement);
        if (effect == TransactionEffect.CALL) {
            position = source.position();
            journal.call(() -> send(statement), position);
        } else if (!runOrCut(statement, source)) {
            runAlone(statement, TransactionEffect.ALONE, source.position());
            return;
        }
        earlyCommits.saveOnlyCopyAfter(statement);
        commitDue = earlyCommits.commitsEach();
    }

    /** Returns false if the database has refused the statement in any transaction. */
    private boolean runOrCut(ScriptStatement statement, Statements source) throws SQLException {
        try {
            ForcedCommit cut = null;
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
        journal.executed(position);
        return true;
    }

    private @Nullable ForcedCommit runAfterCommit(List<ScriptStatement> takenBack, ScriptStatement statement)
            throws SQLException {
        ScriptStatement first = takenBack.isEmpty() ? statement : takenBack.get(0);
        journal.executed(first.start());
        cutBefore(statement);
        sayNotAtomic("line " + statement.line() + " needs what comes before line " + first.line() + " committed");
        journal.begin(first);
        for (ScriptStatement again : takenBack) {
            current = again;
            send(again);
        }
        current = statement;
        if (!takenBack.isEmpty()) {
            journal.executed(statement.start());
        }
        beforeSending(statement);
        return session.executeOrCut(statement);
    }

    /** Makes a commit that the file does not spell out. */
    private void cutBefore(ScriptStatement statement) throws SQLException {
        if (journal.isOpen()) {
            TransactionState.lossBefore(statement.number(), session.transactionState(), migration)
                    .ifPresent(refusal -> {
                        throw refusal;
                    });
            commit();
        }
    }

    private void runAlone(ScriptStatement statement, TransactionEffect effect, Position end) throws SQLException {
        journal.checkBefore(statement);
        // On some databases even looking at the catalog commits.
        cutBefore(statement);
        sayNotAtomic("the statement on line " + statement.line() + " cannot be part of a transaction");
        String footprint = effect == TransactionEffect.LOCK ? Outcome.UNKNOWABLE : session.footprint(statement);
        current = null;
        journal.announce(end, footprint);
        current = statement;
        position = end;
        if (effect == TransactionEffect.LOCK) {
            footprint = Outcome.ALL_OR_NOTHING;
            journal.attempting(end, footprint);
        }
        sendAlone(statement, footprint);
        if (effect == TransactionEffect.LOCK) {
            tableLocks.taken(end);
            journal.completed(journal.durable());
        } else {
            journal.check();
            journal.completed(end);
        }
    }

    private void sendAlone(ScriptStatement statement, String footprint) throws SQLException {
        Backoff backoff = new Backoff(config);
        while (true) {
            try {
                send(statement);
                return;
            } catch (SQLException e) {
                if (!session.isLockTimeout(statement, e)
                        || session.outcomeOfFailure(footprint) != Outcome.RUN_AGAIN
                        || !backoff.pauseForTable(migration, statement)) {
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
        ScriptStatement next = current;
        current = null;
        journal.commit();

        commitDue = false;
        current = next;
    }

    private void send(ScriptStatement statement) throws SQLException {
        beforeSending(statement);
        session.execute(statement);
    }

    private void beforeSending(ScriptStatement statement) {
        journal.watch(statement);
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
