package dev.pawl.internal.backup;

import dev.pawl.internal.jdbc.Jdbc;
import java.sql.SQLException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** Keeps a server from ending the connection that holds the lock as idle, while a backup runs elsewhere. */
final class KeepAlive {

    /** Well below one second, the shortest timeout that a server can be given. */
    private static final long INTERVAL_MILLIS = 200;

    private static final String CONNECTION_EXCEPTION = "08";

    private KeepAlive() {}

    /** Runs the work on the calling thread. Fails if the connection was lost, even if the driver has made another. */
    static void during(Runnable work, Jdbc jdbc) throws SQLException {
        CountDownLatch over = new CountDownLatch(1);
        CompletableFuture<Void> stopped = new CompletableFuture<>();
        Thread thread = new Thread(() -> pingUntil(over, jdbc, stopped), "pawl-keep-alive");
        thread.setDaemon(true);
        thread.start();
        Throwable lost;
        try {
            work.run();
        } finally {
            over.countDown();
            lost = stopped.handle((nothing, failure) -> failure).join();
        }
        if (lost != null) {
            throw new SQLException("the connection was lost during the backup: " + lost.getMessage(), lost);
        }
    }

    private static void pingUntil(CountDownLatch over, Jdbc jdbc, CompletableFuture<Void> stopped) {
        try {
            while (!over.await(INTERVAL_MILLIS, TimeUnit.MILLISECONDS)) {
                ping(jdbc);
            }
        } catch (SQLException | InterruptedException e) {
            stopped.completeExceptionally(e);
        } finally {
            stopped.complete(null);
        }
    }

    private static void ping(Jdbc jdbc) throws SQLException {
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
