package dev.pawl.database;

import dev.pawl.migration.HistoryRow;
import dev.pawl.migration.Migration;
import dev.pawl.migration.MigrationException;
import dev.pawl.migration.Position;
import dev.pawl.migration.Settings;
import dev.pawl.source.Resumption;
import dev.pawl.source.SqlMigration;
import dev.pawl.sql.OwnTransaction;
import dev.pawl.sql.Role;
import dev.pawl.sql.Statement;
import dev.pawl.sql.Statements;
import dev.pawl.sql.Syntax;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/** Runs one script: decides for each statement which segment it belongs to, and tries again where that is safe. */
final class ScriptRun implements Attempt {

    private static final Log log = LogFactory.getLog(ScriptRun.class);

    private final SqlMigration migration;
    private final Session session;
    private final Segments segments;
    private final EachCallbacks callbacks;
    private final Settings settings;
    private final Position resumeAfter;
    /** By statement number, the roles that a failure revealed and the text did not. */
    private final Map<Long, Role> revealedRoles = new HashMap<>();

    private final Batch batch;
    private volatile @Nullable Statement current;
    private Position position;
    private OwnTransaction ownTransaction = new OwnTransaction();
    private @Nullable Waiter waiter;
    private long waitingAt;
    private boolean commitDue;
    private boolean tablesLocked;
    private boolean saidNotAtomic;

    ScriptRun(SqlMigration migration, Session session, Segments segments, EachCallbacks callbacks, Settings settings) {
        this.migration = migration;
        this.session = session;
        this.segments = segments;
        this.callbacks = callbacks;
        this.batch = new Batch(session, failed -> current = failed);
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
        long alreadySent = 0;
        while (true) {
            try {
                attempt(alreadySent);
                return;
            } catch (SQLException e) {
                if (!prepareRetry(e)) {
                    throw e;
                }
                alreadySent = segments.durable().statement();
            }
        }
    }

    @Override
    public HistoryRow abandon(Exception failure) throws SQLException {
        if (tablesLocked) {
            // Unlocking would commit what a script that turned autocommit off has left open.
            session.rollback();
            session.unlockTables();
        }
        return segments.abandon(position, failure);
    }

    private void attempt(long alreadySent) throws SQLException {
        Syntax syntax = session.newSyntax();
        Resumption resumption = new Resumption(migration, resumeAfter, syntax);
        ownTransaction = new OwnTransaction();
        commitDue = false;
        callbacks.reset();
        if (alreadySent <= resumeAfter.statement()) {
            callbacks.before();
        }
        try (Statements statements = migration.open(syntax)) {
            for (Statement statement = statements.next(); statement != null; statement = statements.next()) {
                ownTransaction.follow(statement, syntax);
                Resumption.Decision decision = resumption.decide(statement, statements);
                if (statement.number() <= alreadySent || decision == Resumption.Decision.SKIP) {
                    continue;
                }
                current = statement;
                if (decision == Resumption.Decision.REPEAT) {
                    send(statement);
                } else {
                    apply(statement, statements, syntax);
                }
            }
            resumption.requireReached();
            ownTransaction.requireClosed();
            finish(statements.position());
        }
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

    private void apply(Statement statement, Statements source, Syntax syntax) throws SQLException {
        if (segments.isOpen() && !commitDue && revealedRoles.isEmpty() && session.canBatch(statement)) {
            trace(statement);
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
        if (tablesLocked && role != Role.BEGIN && role != Role.UNLOCK && role != Role.IGNORED) {
            runUnderTableLocks(statement, source.position(), syntax);
            return;
        }
        switch (role) {
            case DATA, TRANSACTIONAL, AFTER_COMMIT, CALL -> runInTransaction(statement, role, source);
            case ALONE, COMMITTING, LOCK -> runAlone(statement, role, source.position());
            case SETTING -> send(statement);
            case OUTSIDE_SETTING -> {
                if (!ownTransaction.isOpen()) {
                    commit();
                }
                send(statement);
            }
            case BEGIN -> {
                unlockTables();
                commit();
                if (session.hasTablesWithoutTransactions()) {
                    segments.beginAnnounced(statement, source.position());
                } else {
                    segments.begin(statement);
                }
            }
            case COMMIT -> commitDue = true;
            case ROLLBACK -> rollBackAsAsked(source.position());
            case UNLOCK -> unlockTables();
            case IGNORED -> log.debug("Line " + statement.line() + " of " + migration + " needs no sending");
        }
    }

    private Role roleOf(Statement statement) throws SQLException {
        if (ownTransaction.isOpen()) {
            return statement.role();
        }
        Role revealed = revealedRoles.get(statement.number());
        Role role = revealed != null ? revealed : session.roleOf(statement);
        return role == Role.CALL && !migration.isTransactional() ? Role.ALONE : role;
    }

    private void runInTransaction(Statement statement, Role role, Statements source) throws SQLException {
        if (segments.isOpen() && (role == Role.AFTER_COMMIT || session.needsNewTransaction(statement))) {
            commit();
        }
        if (segments.durable().isAfter(resumeAfter)) {
            sayNotAtomic("what comes before line " + statement.line() + " is committed");
        }
        segments.begin(statement);
        if (role == Role.CALL) {
            position = source.position();
            segments.call(() -> send(statement), position);
        } else {
            try {
                send(statement);
            } finally {
                position = source.position();
            }
            segments.executed(position);
        }
        // A statement by itself is a transaction anyway; committing it with its row makes it take effect once.
        commitDue = !migration.isTransactional() && !ownTransaction.mayRollBack() && !session.needsWholeTransaction();
    }

    private void runAlone(Statement statement, Role role, Position end) throws SQLException {
        sayNotAtomic("the statement on line " + statement.line() + " cannot be part of a transaction");
        segments.checkBefore(statement);
        if (segments.isOpen()) {
            // On some databases even looking at the catalog commits.
            commit();
        }
        String footprint = role == Role.LOCK ? Outcome.UNKNOWABLE : session.footprint(statement);
        current = null;
        segments.announce(end, footprint);
        current = statement;
        position = end;
        if (role == Role.LOCK) {
            footprint = Outcome.ALL_OR_NOTHING;
            segments.attempting(end, footprint);
        }
        while (true) {
            try {
                send(statement);
                break;
            } catch (SQLException e) {
                if (!session.steppedBack(statement, e)
                        || session.outcomeOfFailure(footprint) != Outcome.RUN_AGAIN
                        || !pause(statement)) {
                    throw e;
                }
            }
        }
        tablesLocked = role == Role.LOCK;
        if (!tablesLocked) {
            segments.check();
        }
        segments.completed(tablesLocked ? segments.durable() : end);
    }

    /** The history cannot be written here, so the row goes on naming the LOCK until the tables are unlocked. */
    private void runUnderTableLocks(Statement statement, Position end, Syntax syntax) throws SQLException {
        Role role = session.roleOf(statement);
        position = end;
        segments.attempting(end, role == Role.ALONE || role == Role.CALL ? Outcome.UNKNOWABLE : Outcome.ALL_OR_NOTHING);
        send(statement);
        boolean commits = role == Role.COMMIT || role == Role.ROLLBACK || role == Role.LOCK || role == Role.COMMITTING;
        if (commits || syntax.autocommits()) {
            segments.completed(end);
        }
    }

    private void unlockTables() throws SQLException {
        if (tablesLocked) {
            session.unlockTables();
            tablesLocked = false;
            segments.attempting(position, Outcome.UNKNOWABLE);
            segments.check();
            segments.completed(position);
            commitDue = true;
        }
    }

    private void rollBackAsAsked(Position end) throws SQLException {
        if (!segments.rollback()) {
            segments.completed(end);
        }
        segments.storedRow();
    }

    private void commit() throws SQLException {
        Statement next = current;
        current = null;
        segments.commit();
        commitDue = false;
        current = next;
    }

    private void send(Statement statement) throws SQLException {
        trace(statement);
        session.execute(statement);
    }

    private void trace(Statement statement) {
        if (log.isDebugEnabled()) {
            log.debug(migration + "\n" + statement.excerpt(statement.line()));
        }
    }

    /** Rolls the failed segment back if running it again may succeed. */
    private boolean prepareRetry(SQLException failure) throws SQLException {
        Statement statement = current();
        if (!segments.isOpen()) {
            return false;
        }
        if (session.steppedBack(statement, failure)) {
            return segments.rollback() && pause(statement);
        }
        Role role = session.roleAfter(failure);
        return role != null
                && statement != null
                && callbacks.script() == null
                && !ownTransaction.isOpen()
                && revealedRoles.putIfAbsent(statement.number(), role) == null
                && segments.rollback();
    }

    private boolean pause(@Nullable Statement statement) {
        if (waiter == null || segments.durable().statement() != waitingAt) {
            waiter = new Waiter(settings);
            waitingAt = segments.durable().statement();
        }
        return waiter.pause("a table that is in use; " + migration + " stepped back at "
                + (statement == null ? "commit" : "line " + statement.line()));
    }

    private void sayNotAtomic(String why) {
        if (!saidNotAtomic) {
            log.info("Migration " + migration + " is not atomic: " + why + ". Its progress is recorded as it goes.");
            saidNotAtomic = true;
        }
    }
}
