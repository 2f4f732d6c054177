package dev.pawl.internal.backup;

import java.sql.SQLException;

/** Says that a restore needs the only connection to the database, and that others are open. */
public final class OtherConnectionsOpen extends SQLException {

    static final String CURE = "start once with --{migrations}.mode=restore"
            + " --spring.datasource.hikari.maximum-pool-size=1, or restore through another DataSource of one"
            + " connection, while nothing else has the database open.";

    private static final long serialVersionUID = 1L;

    public OtherConnectionsOpen(String reason, SQLException cause) {
        super(reason, cause);
    }
}
