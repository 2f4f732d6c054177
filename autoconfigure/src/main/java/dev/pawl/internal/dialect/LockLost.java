package dev.pawl.internal.dialect;

import java.sql.SQLException;

/** The connection works, but no longer holds the migration lock, so another migrator may be at work. */
public final class LockLost extends SQLException {

    private static final long serialVersionUID = 1L;

    LockLost() {
        super("the connection no longer holds the migration lock");
    }
}
