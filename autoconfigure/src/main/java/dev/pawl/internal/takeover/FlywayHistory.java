package dev.pawl.internal.takeover;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pawl.internal.dialect.Database;
import dev.pawl.internal.dialect.MigrationLock;
import dev.pawl.internal.model.ScriptException;
import dev.pawl.internal.source.SqlMigration;
import dev.pawl.internal.sql.Placeholders;
import dev.pawl.migration.Kind;
import dev.pawl.migration.Version;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** Reads flyway_schema_history in rank order. */
final class FlywayHistory {

    private static final long LOCK_KEY_BASE = 0x466C79776179L;

    private FlywayHistory() {}

    /** The lock that Flyway holds while it migrates. */
    static MigrationLock lock(Database database, String table) {
        int discriminator = database.qualify(table).hashCode();
        return database.foreignLock(LOCK_KEY_BASE + discriminator, "Flyway-" + discriminator);
    }

    static List<ForeignEntry> read(ForeignTable table) {
        Map<Object, ForeignEntry> entries = new LinkedHashMap<>();
        for (ForeignTable.Row row : survivors(table)) {
            String type = row.text("type");
            if (!row.flag("success")) {
                table.refuse(
                        row.text("script") + " failed there, and may be half applied",
                        "finish or undo it by hand, and run Flyway's repair.");
            } else if (!type.matches("SCHEMA|TABLE|SQL|(SPRING_)?JDBC|CUSTOM|SCRIPT|(SQL_|JDBC_)?BASELINE")) {
                table.refuse(row.text("script") + " has the type " + type, ForeignTable.GIVE_A_BASELINE);
            } else if (!type.matches("SCHEMA|TABLE")) {
                ForeignEntry entry = entry(table, row, type);
                // Of a repeatable migration only the last run matters.
                Object key = entry.kind() == Kind.REPEATABLE ? entry.name() : entry;
                entries.remove(key);
                entries.put(key, entry);
            }
        }
        return List.copyOf(entries.values());
    }

    /** A DELETE row cancels the latest earlier row of its version. */
    private static List<ForeignTable.Row> survivors(ForeignTable table) {
        List<ForeignTable.Row> rows = new ArrayList<>();
        for (ForeignTable.Row row : table.rowsBy("installed_rank")) {
            if (!row.text("type").equals("DELETE")) {
                rows.add(row);
                continue;
            }
            String key = row.text("version").isEmpty() ? "description" : "version";
            rows.stream()
                    .filter(earlier -> earlier.text(key).equals(row.text(key)))
                    .reduce((older, newer) -> newer)
                    .ifPresent(rows::remove);
        }
        return rows;
    }

    private static ForeignEntry entry(ForeignTable table, ForeignTable.Row row, String type) {
        boolean repeatable = row.text("version").isEmpty();
        Version version =
                repeatable ? Version.NONE : Version.of(row.text("version").replace('_', '.'));
        Kind kind = switch (type) {
            case "BASELINE" -> Kind.BASELINE;
            case "SQL_BASELINE", "JDBC_BASELINE" -> Kind.SNAPSHOT;
            case "SQL" -> repeatable ? Kind.REPEATABLE : Kind.SQL;
            default -> repeatable ? Kind.REPEATABLE : Kind.EXTERNAL;
        };
        String name = row.text("description");
        SqlMigration script = repeatable ? table.repeatables.get(name) : table.versioned.get(version);
        ForeignEntry.Mismatch mismatch = repeatable || kind == Kind.SQL ? compare(script, row.text("checksum")) : null;
        return new ForeignEntry(row.text("installed_rank"), kind, version, name, row.time("installed_on"), mismatch);
    }

    /** By a CRC32 over the lines without their ends; a repeatable's placeholders are replaced first. */
    private static ForeignEntry.@Nullable Mismatch compare(@Nullable SqlMigration script, String recorded) {
        if (script == null || script.checksum() == null || recorded.isEmpty()) {
            return null;
        }
        CRC32 crc = new CRC32();
        try {
            script.forEachLine(
                    script.kind() == Kind.REPEATABLE ? script.placeholders() : Placeholders.NONE,
                    line -> crc.update(line.getBytes(UTF_8)));
        } catch (ScriptException e) {
            throw e.in(script.script()).toFailure(null);
        }
        String now = String.valueOf((int) crc.getValue());
        return now.equals(recorded) ? null : new ForeignEntry.Mismatch(recorded, now);
    }
}
