package dev.pawl.internal.dialect;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;

/** How one database spells the history table; by default as standard SQL does. */
public interface HistoryColumns {

    default String textType() {
        return "TEXT";
    }

    /** The constraint that admits each value once, and NULL any number of times. */
    default String uniqueBesideNulls() {
        return "UNIQUE";
    }

    /** False where empty text may be stored as NULL. */
    default boolean keepsEmptyText() throws SQLException {
        return true;
    }

    /** The type of applied_at. */
    default String timestampType() {
        return "TIMESTAMP WITH TIME ZONE";
    }

    /** What follows the column list in CREATE TABLE. */
    default String tableOptions() {
        return "";
    }

    default Object toTimestamp(Instant instant) {
        return instant.atOffset(ZoneOffset.UTC);
    }

    default Instant fromTimestamp(ResultSet row, String column) throws SQLException {
        return row.getObject(column, OffsetDateTime.class).toInstant();
    }
}
