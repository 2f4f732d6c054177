package dev.pawl.database;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;

/** How one database spells the history table. */
public interface HistoryColumns {

    /** The type of applied_at. */
    String timestampType();

    /** What follows the column list in CREATE TABLE. */
    String tableOptions();

    Object toTimestamp(Instant instant);

    Instant fromTimestamp(ResultSet row, String column) throws SQLException;
}
