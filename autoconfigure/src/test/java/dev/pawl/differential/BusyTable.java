package dev.pawl.differential;

import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** Another connection, which holds a table until Pawl has stepped back from it or is seen to go on waiting for it. */
final class BusyTable implements AutoCloseable {

    private static final long POLL_MILLIS = 50;

    private final Sandbox sandbox;
    private final Connection holder;
    private final ScheduledExecutorService watcher = Executors.newSingleThreadScheduledExecutor();
    private final Duration patience;
    private boolean holding;
    private int timesSeenWaiting;
    private Verdict verdict = Verdict.BUSY_EQUAL_UNHINDERED;

    BusyTable(Sandbox sandbox) throws SQLException {
        this.sandbox = sandbox;
        this.holder = sandbox.connect();
        this.patience = sandbox.shortLockTimeout().plusMillis(2 * POLL_MILLIS);
    }

    /** Must be called on the thread that migrates. */
    synchronized void hold(List<String> statements) {
        try {
            Sandbox.execute(holder, statements);
            holding = true;
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
        PauseListener.onPause(() -> release(Verdict.BUSY_EQUAL_AFTER_STEPPING_BACK));
        watcher.scheduleWithFixedDelay(this::watch, POLL_MILLIS, POLL_MILLIS, TimeUnit.MILLISECONDS);
    }

    /** The verdict if the result turns out equal. */
    synchronized Verdict verdict() {
        return verdict;
    }

    /** A wait that outlasts the lock timeout is one from which Pawl does not step back. */
    private synchronized void watch() {
        try {
            if (holding && sandbox.isWaitedFor(holder) && ++timesSeenWaiting * POLL_MILLIS > patience.toMillis()) {
                release(Verdict.BUSY_EQUAL_AFTER_WAITING);
            }
        } catch (SQLException e) {
            release(verdict);
        }
    }

    private synchronized void release(Verdict seen) {
        try {
            if (holding) {
                holding = false;
                verdict = seen;
                Sandbox.execute(holder, sandbox.releaseOfLocks());
            }
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public void close() throws SQLException {
        PauseListener.onPause(() -> {});
        release(verdict());
        watcher.shutdown();
        holder.close();
    }
}
