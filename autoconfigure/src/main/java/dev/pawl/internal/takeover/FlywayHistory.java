package dev.pawl.internal.takeover;

import dev.pawl.internal.dialect.Database;
import dev.pawl.internal.dialect.MigrationLock;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.source.CodeMigration;
import dev.pawl.internal.source.SqlMigration;
import dev.pawl.migration.Kind;
import dev.pawl.migration.Version;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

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
            if (!type.matches("SCHEMA|TABLE|INIT|(UNDO_)?(SQL|(SPRING_)?JDBC|CUSTOM|SCRIPT)|(SQL_|JDBC_)?BASELINE")) {
                table.refuse(row.text("script") + " has the type " + type, ForeignTable.GIVE_A_BASELINE);
            } else if (!type.matches("SCHEMA|TABLE")) {
                ForeignEntry entry = entry(table, row, type);
                // Of a repeatable migration only the last run matters. If that has failed, it simply runs again.
                Object key = entry.kind() == Kind.REPEATABLE ? entry.name() : entry;
                entries.remove(key);
                if (entry.kind() != Kind.REPEATABLE || !entry.failed()) {
                    entries.put(key, entry);
                }
            }
        }
        return List.copyOf(entries.values());
    }

    /** A DELETE row cancels the latest earlier row of its version. So does an undo, which itself stays if it failed. */
    private static List<ForeignTable.Row> survivors(ForeignTable table) {
        List<ForeignTable.Row> rows = new ArrayList<>();
        for (ForeignTable.Row row : table.rowsBy("installed_rank")) {
            boolean cancels = row.text("type").matches("DELETE|UNDO_.*");
            if (cancels) {
                rows.stream()
                        .filter(earlier -> isAboutSame(earlier, row))
                        .reduce((older, newer) -> newer)
                        .ifPresent(rows::remove);
            }
            if (!cancels || !row.flag("success")) {
                rows.add(row);
            }
        }
        return rows;
    }

    /** The table keeps a version as the file spells it. */
    private static boolean isAboutSame(ForeignTable.Row one, ForeignTable.Row other) {
        return versionOf(one).equals(versionOf(other))
                && (!one.text("version").isEmpty() || one.text("description").equals(other.text("description")));
    }

    private static Version versionOf(ForeignTable.Row row) {
        return row.text("version").isEmpty()
                ? Version.NONE
                : Version.of(row.text("version").replace('_', '.'));
    }

    private static ForeignEntry entry(ForeignTable table, ForeignTable.Row row, String type) {
        Version version = versionOf(row);
        boolean repeatable = version.equals(Version.NONE);
        Kind kind = switch (type) {
            case "BASELINE", "INIT" -> Kind.BASELINE;
            case "SQL_BASELINE", "JDBC_BASELINE" -> Kind.SNAPSHOT;
            case "SQL" -> repeatable ? Kind.REPEATABLE : Kind.SQL;
            default -> repeatable ? Kind.REPEATABLE : Kind.EXTERNAL;
        };
        String name = row.text("description");
        Migration now = repeatable ? table.repeatables.get(name) : table.versioned.get(version);
        // A port from one language to the other has another checksum.
        boolean comparable = kind == Kind.SQL
                ? now instanceof SqlMigration
                : repeatable || (kind == Kind.EXTERNAL && now instanceof CodeMigration);
        ForeignEntry.Checksums checksums = comparable ? FlywayChecksum.compare(now, row.text("checksum")) : null;
        boolean failed = !row.flag("success");
        // Flyway's repair deletes a failed row, and gives its rank to the next.
        String id = row.text("installed_rank") + (failed ? "-failed" : "");
        long millis = row.text("execution_time").matches("\\d+") ? Long.parseLong(row.text("execution_time")) : 0;
        return new ForeignEntry(
                id, kind, version, name, row.time("installed_on"), row.text("installed_by"), millis, checksums, failed);
    }
}
