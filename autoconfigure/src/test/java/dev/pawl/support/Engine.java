package dev.pawl.support;

import java.util.Locale;

/** The databases that tests run on. Each server starts when it is first needed, and serves the whole test run. */
public enum Engine {
    SQLITE,
    POSTGRESQL,
    MARIADB,
    MYSQL,
    H2;

    /**
     * Oracle's server needs system libraries, so it takes part only under the mysql profile. -Dpawl.only=h2 picks one.
     */
    public boolean isEnabled() {
        return isChosen() && (this != MYSQL || Boolean.getBoolean("pawl.mysql"));
    }

    boolean isChosen() {
        String only = System.getProperty("pawl.only");
        return only == null || valueOf(only.toUpperCase(Locale.ROOT)) == this;
    }

    public boolean isMySqlFamily() {
        return this == MARIADB || this == MYSQL;
    }

    public boolean hasTransactionalDdl() {
        return this == SQLITE || this == POSTGRESQL;
    }

    public boolean isServer() {
        return this == POSTGRESQL || isMySqlFamily();
    }

    public String folder() {
        return name().toLowerCase(Locale.ROOT);
    }
}
