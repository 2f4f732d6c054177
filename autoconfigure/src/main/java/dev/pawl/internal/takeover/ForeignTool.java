package dev.pawl.internal.takeover;

import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.source.FolderLayout;
import dev.pawl.migration.Settings;
import dev.pawl.migration.Version;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The histories that Pawl can adopt: each one's usual table, the columns that tell it, and how to read it. */
enum ForeignTool {
    FLYWAY("Flyway", "flyway_schema_history", "installed_rank version description type script checksum success") {
        @Override
        List<ForeignEntry> read(ForeignTable table) {
            return FlywayHistory.read(table);
        }
    },

    GOOSE("goose", "goose_db_version", "id version_id is_applied") {
        @Override
        List<ForeignEntry> read(ForeignTable table) {
            Map<Version, ForeignTable.Row> latest = new LinkedHashMap<>();
            table.rowsBy("id").forEach(row -> latest.put(Version.of(row.text("version_id")), row));
            latest.remove(Version.ZERO);
            return each(
                    latest.values().stream()
                            .filter(row -> row.flag("is_applied"))
                            .toList(),
                    table,
                    "version_id",
                    "tstamp");
        }
    },

    SQL_MIGRATE("sql-migrate", "gorp_migrations", "id applied_at") {
        @Override
        boolean fits(Set<String> columns) {
            return super.fits(columns) && columns.size() == 2;
        }

        @Override
        List<ForeignEntry> read(ForeignTable table) {
            return each(table.rows(), table, "id", "applied_at");
        }
    },

    SQLX("sqlx", "_sqlx_migrations", "version description installed_on success checksum") {
        @Override
        List<ForeignEntry> read(ForeignTable table) {
            table.rows().stream()
                    .filter(row -> !row.flag("success"))
                    .forEach(row -> table.refuse(
                            "version " + row.text("version") + " failed there, and may be half applied",
                            "finish it by hand and set its success to true, or undo it and delete its row."));
            return hashed(table.rowsBy("version"), table, "version", "installed_on", "SHA-384");
        }
    },

    PRISMA("Prisma", "_prisma_migrations", "migration_name checksum finished_at rolled_back_at") {
        @Override
        List<ForeignEntry> read(ForeignTable table) {
            List<ForeignTable.Row> rows = table.rows().stream()
                    .filter(row -> row.text("rolled_back_at").isEmpty())
                    .toList();
            rows.stream()
                    .filter(row -> row.text("finished_at").isEmpty())
                    .forEach(row -> table.refuse(
                            row.text("migration_name") + " did not finish there",
                            "finish or undo it by hand, and record that with prisma migrate resolve."));
            return hashed(rows, table, "migration_name", "finished_at", "SHA-256");
        }
    },

    DIESEL("Diesel", "__diesel_schema_migrations", "version run_on") {
        @Override
        List<ForeignEntry> read(ForeignTable table) {
            return inVersionOrder(table.rows().stream()
                    .map(row -> ForeignEntry.applied(
                            FolderLayout.dieselVersion(row.text("version")),
                            row.text("version"),
                            row.time("run_on"),
                            null)));
        }
    },

    GOLANG_MIGRATE("golang-migrate", Settings.DEFAULT_TABLE, "version dirty") {
        /** Its one row says only how far it has come. */
        @Override
        List<ForeignEntry> read(ForeignTable table) {
            Set<Version> versions = new TreeSet<>();
            for (ForeignTable.Row row : table.rows()) {
                if (row.flag("dirty")) {
                    table.refuse(
                            "version " + row.text("version") + " is dirty there, and may be half applied",
                            "finish or undo it by hand, and record that with migrate force.");
                } else if (!row.text("version").startsWith("-")) {
                    Version current = Version.of(row.text("version"));
                    versions.add(current);
                    table.versionsBelow(current).forEach(versions::add);
                }
            }
            return versions.stream()
                    .map(version -> ForeignEntry.applied(version, "", null, null))
                    .toList();
        }
    },

    BY_FILE_NAME("a hand-written runner", Settings.DEFAULT_TABLE, "migration_name applied_at") {
        @Override
        List<ForeignEntry> read(ForeignTable table) {
            return each(table.rows(), table, "migration_name", "applied_at");
        }
    },

    BY_VERSION("a hand-written runner", Settings.DEFAULT_TABLE, "version applied_at") {
        @Override
        List<ForeignEntry> read(ForeignTable table) {
            return hashed(table.rows(), table, "version", "applied_at", "SHA-256");
        }
    },

    DBMATE("dbmate", Settings.DEFAULT_TABLE, "version") {
        @Override
        boolean fits(Set<String> columns) {
            return super.fits(columns) && columns.size() == 1;
        }

        @Override
        List<ForeignEntry> read(ForeignTable table) {
            return each(table.rows(), table, "version", "");
        }
    };

    private final String title;
    private final String usualTable;
    private final String telltaleColumns;

    ForeignTool(String title, String usualTable, String telltaleColumns) {
        this.title = title;
        this.usualTable = usualTable;
        this.telltaleColumns = telltaleColumns;
    }

    static boolean isUsualTable(String table) {
        return Stream.of(values()).anyMatch(tool -> tool.usualTable.equalsIgnoreCase(table));
    }

    /** The tool that a table with these columns belongs to. Pawl's own history is none. */
    static Optional<ForeignTool> withColumns(List<String> columns) {
        Set<String> names =
                columns.stream().map(name -> name.toLowerCase(Locale.ROOT)).collect(Collectors.toSet());
        return Stream.of(values())
                .filter(tool -> !names.contains(HistoryRow.TELLTALE_COLUMN) && tool.fits(names))
                .findFirst();
    }

    boolean fits(Set<String> columns) {
        return columns.containsAll(List.of(telltaleColumns.split(" ", -1)));
    }

    abstract List<ForeignEntry> read(ForeignTable table);

    private static List<ForeignEntry> each(List<ForeignTable.Row> rows, ForeignTable table, String name, String time) {
        return inVersionOrder(rows.stream()
                .map(row ->
                        ForeignEntry.applied(table.versionIn(row.text(name)), row.text(name), row.time(time), null)));
    }

    private static List<ForeignEntry> hashed(
            List<ForeignTable.Row> rows, ForeignTable table, String name, String time, String algorithm) {
        return inVersionOrder(rows.stream().map(row -> {
            Version version = table.versionIn(row.text(name));
            return ForeignEntry.applied(
                    version,
                    row.text(name),
                    row.time(time),
                    table.compareHash(version, algorithm, row.text("checksum")));
        }));
    }

    private static List<ForeignEntry> inVersionOrder(Stream<ForeignEntry> entries) {
        return entries.sorted(Comparator.comparing(ForeignEntry::version)).toList();
    }

    @Override
    public String toString() {
        return title;
    }
}
