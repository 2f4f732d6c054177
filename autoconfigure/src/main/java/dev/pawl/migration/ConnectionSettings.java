package dev.pawl.migration;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The {@code migrations.connection.*} keys. */
public final class ConnectionSettings {

    /** SQL to run on the connection for migrating as soon as it is open. */
    private List<String> initSqls = List.of();

    /** Properties to hand to the JDBC driver for that connection. */
    private final Map<String, String> jdbcProperties = new LinkedHashMap<>();

    /** How often to try again if the database cannot be reached. The pause doubles each time, from one second. */
    private int retries;

    /** The longest pause between two such tries. */
    private Duration retriesInterval = Duration.ofMinutes(2);

    public List<String> getInitSqls() {
        return initSqls;
    }

    public void setInitSqls(List<String> initSqls) {
        this.initSqls = List.copyOf(initSqls);
    }

    public Map<String, String> getJdbcProperties() {
        return jdbcProperties;
    }

    public int getRetries() {
        return retries;
    }

    public void setRetries(int retries) {
        if (retries < 0) {
            throw new IllegalArgumentException("migrations.connection.retries must not be negative");
        }
        this.retries = retries;
    }

    public Duration getRetriesInterval() {
        return retriesInterval;
    }

    public void setRetriesInterval(Duration retriesInterval) {
        this.retriesInterval = Settings.checkedDuration("connection.retries-interval", retriesInterval);
    }
}
