package dev.pawl.internal.execute;

import static java.util.Objects.requireNonNull;

import dev.pawl.internal.sql.ScriptStatement;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/**
 * Tells the log every few seconds where a long migration is, from a thread of its own since one statement can be long.
 */
final class Heartbeat implements AutoCloseable {

    private static final Log log = LogFactory.getLog(Heartbeat.class);
    private static final long INTERVAL_MILLIS = 3_000;

    private final Thread thread = new Thread(this::beat, "pawl-progress");
    private volatile @Nullable Followed followed;

    void follow(Execution execution) {
        boolean first = followed == null;
        followed = new Followed(execution, System.nanoTime());
        if (first) {
            thread.setDaemon(true);
            thread.start();
        }
    }

    private void beat() {
        try {
            while (true) {
                Followed before = requireNonNull(followed);
                long elapsed = before.elapsedMillis();
                Thread.sleep(INTERVAL_MILLIS - elapsed % INTERVAL_MILLIS);
                if (before.equals(followed)) {
                    ScriptStatement statement = before.execution.current;
                    log.info("Still applying " + before.execution.migration.script() + " after "
                            + before.elapsedMillis() / 1000 + " s" + (statement == null ? "" : ", at " + statement));
                }
            }
        } catch (InterruptedException expected) {
            // The run is over.
        }
    }

    @Override
    public void close() {
        thread.interrupt();
    }

    private record Followed(Execution execution, long startNanos) {
        long elapsedMillis() {
            return (System.nanoTime() - startNanos) / 1_000_000;
        }
    }
}
