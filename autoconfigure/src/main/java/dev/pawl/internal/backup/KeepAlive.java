package dev.pawl.internal.backup;

import dev.pawl.internal.jdbc.Jdbc;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** Keeps a server from ending the connection that holds the lock as idle, while a backup runs elsewhere. */
final class KeepAlive {

    /** Well below one second, the shortest timeout that a server can be given. */
    private static final Duration INTERVAL = Duration.ofMillis(200);

    private static final String CONNECTION_EXCEPTION = "08";

    private final Jdbc jdbc;
    private final CountDownLatch over = new CountDownLatch(1);
    private final CompletableFuture<Void> stopped = new CompletableFuture<>();

    private KeepAlive(Jdbc jdbc) {
        this.jdbc = jdbc;
    }

    /** Runs the work on the calling thread. Fails if the connection was lost, even if the driver has made another. */
    static void during(Runnable work, Jdbc jdbc) throws SQLException {
        KeepAlive keepAlive = new KeepAlive(jdbc);
        Thread thread = new Thread(keepAlive::pingUntilOver, "pawl-keep-alive");
        thread.setDaemon(true);
        thread.start();
        Throwable lost;
        try {
            work.run();
        } finally {
            keepAlive.over.countDown();
            lost = keepAlive.stopped.handle((nothing, failure) -> failure).join();
        }
        if (lost != null) {
            throw new SQLException("the connection was lost during the backup: " + lost.getMessage(), lost);
        }
    }

    private void pingUntilOver() {
        try {
            while (!over.await(INTERVAL.toMillis(), TimeUnit.MILLISECONDS)) {
                ping();
            }
        } catch (SQLException | InterruptedException e) {
            stopped.completeExceptionally(e);
        } finally {
            stopped.complete(null);
        }
    }

    private void ping() throws SQLException {
        try {
            jdbc.execute("SELECT 1");
        } catch (SQLException e) {
            // Any other error comes from a connection that is alive, and that a hook may be using itself.
            if (String.valueOf(e.getSQLState()).startsWith(CONNECTION_EXCEPTION)) {
                throw e;
            }
        }
    }
}
