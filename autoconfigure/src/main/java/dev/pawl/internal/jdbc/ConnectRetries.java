package dev.pawl.internal.jdbc;

import dev.pawl.internal.model.MigratorConfig;
import java.sql.SQLException;
import org.apache.commons.logging.LogFactory;

/** Waits for a database that is still starting. */
final class ConnectRetries {

    private static final int LAST_DOUBLING = 20;

    private ConnectRetries() {}

    /** Sleeps before the retry with that number, counted from 1, or returns false if there is to be none. */
    static boolean pauseBefore(int retry, SQLException failure, Connector connector) {
        MigratorConfig.Connection settings = connector.config.connection();
        String reason = String.valueOf(failure.getMessage());
        if (retry > settings.retries() || reason.startsWith("No suitable driver")) {
            return false;
        }
        long millis = Math.min(
                1000L << Math.min(retry - 1, LAST_DOUBLING),
                settings.retriesInterval().toMillis());
        LogFactory.getLog(ConnectRetries.class)
                .warn("The database cannot be reached; retry " + retry + " of " + settings.retries() + " follows in "
                        + millis + " ms: " + connector.secretsOfCode().hideIn(reason));
        try {
            Thread.sleep(millis);
            return true;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }
}
