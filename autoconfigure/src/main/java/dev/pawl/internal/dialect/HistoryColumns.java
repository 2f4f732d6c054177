package dev.pawl.internal.dialect;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;

/**
 * How one database spells the history table.
 *
 * @param uniqueBesideNulls the constraint that admits each value once, and NULL any number of times
 * @param tableOptions what follows the column list in CREATE TABLE
 */
public record HistoryColumns(String textType, String uniqueBesideNulls, Time time, String tableOptions) {

    /** How a moment is stored. */
    public enum Time {
        ZONED("TIMESTAMP WITH TIME ZONE"),
        TEXT("TEXT"),
        /** In UTC, and sent as text, which neither the driver's time zone nor the session's can shift. */
        LOCAL("DATETIME(3)");

        public final String type;

        Time(String type) {
            this.type = type;
        }

        public Object write(Instant instant) {
            return this == ZONED
                    ? instant.atOffset(ZoneOffset.UTC)
                    : instant.toString().replace("Z", this == TEXT ? "Z" : "");
        }

        public Instant read(ResultSet row, String column) throws SQLException {
            if (this == TEXT) {
                return Instant.parse(row.getString(column));
            }
            return this == ZONED
                    ? row.getObject(column, OffsetDateTime.class).toInstant()
                    : row.getObject(column, LocalDateTime.class).toInstant(ZoneOffset.UTC);
        }
    }
}
