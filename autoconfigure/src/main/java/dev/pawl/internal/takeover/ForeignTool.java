package dev.pawl.internal.takeover;

import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.source.FolderLayout;
import dev.pawl.internal.sql.Classifier;
import dev.pawl.internal.takeover.ForeignTable.Row;
import dev.pawl.migration.Settings;
import dev.pawl.migration.Version;
import java.util.ArrayList;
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
    FLYWAY("Flyway", "flyway_schema_history", "installed_rank version description type script checksum success"),
    GOOSE("goose", "goose_db_version", "id version_id is_applied"),
    SQL_MIGRATE("sql-migrate", "gorp_migrations", "id applied_at"),
    SQLX("sqlx", "_sqlx_migrations", "version description installed_on success checksum"),
    PRISMA("Prisma", "_prisma_migrations", "migration_name checksum finished_at rolled_back_at"),
    DIESEL("Diesel", "__diesel_schema_migrations", "version run_on"),
    GOLANG_MIGRATE("golang-migrate", Settings.DEFAULT_TABLE, "version dirty"),
    BY_FILE_NAME("a hand-written runner", Settings.DEFAULT_TABLE, "migration_name applied_at"),
    BY_VERSION("a hand-written runner", Settings.DEFAULT_TABLE, "version applied_at"),
    DBMATE("dbmate", Settings.DEFAULT_TABLE, "version");

    final String title;
    final String usualTable;
    private final String telltaleColumns;

    ForeignTool(String title, String usualTable, String telltaleColumns) {
        this.title = title;
        this.usualTable = usualTable;
        this.telltaleColumns = telltaleColumns;
    }

    static boolean isUsualTable(String table) {
        return Stream.of(values()).anyMatch(tool -> tool.usualTable.equalsIgnoreCase(table));
    }

    /** Whether no table of an application's own would have its columns by chance. */
    boolean isUnmistakable() {
        return this != SQL_MIGRATE && !usualTable.equals(Settings.DEFAULT_TABLE);
    }

    /** The tool that a table with these columns belongs to. Pawl's own history is none. */
    static Optional<ForeignTool> withColumns(List<String> columns) {
        Set<String> names =
                columns.stream().map(name -> name.toLowerCase(Locale.ROOT)).collect(Collectors.toSet());
        return Stream.of(values())
                .filter(tool -> !names.contains(HistoryRow.TELLTALE_COLUMN) && tool.fits(names))
                .findFirst();
    }

    private boolean fits(Set<String> columns) {
        Set<String> telltale = Classifier.words(telltaleColumns);
        boolean commonNames = this == SQL_MIGRATE || this == DBMATE;
        return commonNames ? columns.equals(telltale) : columns.containsAll(telltale);
    }

    List<ForeignEntry> read(ForeignTable table) {
        return switch (this) {
            case FLYWAY -> FlywayHistory.read(table);
            case GOOSE -> table.entries(gooseRows(table), "version_id", "tstamp", null);
            case SQL_MIGRATE -> table.entries(table.rows, "id", "applied_at", null);
            case SQLX -> table.entries(sqlxRows(table), "version", "installed_on", "SHA-384");
            case PRISMA -> table.entries(prismaRows(table), "migration_name", "finished_at", "SHA-256");
            case DIESEL -> dieselEntries(table);
            case GOLANG_MIGRATE -> golangMigrateEntries(table);
            case BY_FILE_NAME -> table.entries(table.rows, "migration_name", "applied_at", null);
            case BY_VERSION -> table.entries(table.rows, "version", "applied_at", "SHA-256");
            case DBMATE -> table.entries(table.rows, "version", "", null);
        };
    }

    private static List<Row> gooseRows(ForeignTable table) {
        Map<Version, Row> latest = new LinkedHashMap<>();
        table.rowsBy("id").forEach(row -> latest.put(Version.of(row.text("version_id")), row));
        latest.remove(Version.ZERO);
        return latest.values().stream().filter(row -> row.flag("is_applied")).toList();
    }

    private static List<Row> sqlxRows(ForeignTable table) {
        table.rows.stream()
                .filter(row -> !row.flag("success"))
                .forEach(row -> table.refuse(
                        "version " + row.text("version") + " failed there, and may be half applied",
                        "finish it by hand and set its success to true, or undo it and delete its row."));
        return table.rowsBy("version");
    }

    private static List<Row> prismaRows(ForeignTable table) {
        List<Row> rows = new ArrayList<>(table.rows);
        rows.removeIf(row -> !row.text("rolled_back_at").isEmpty());
        rows.stream()
                .filter(row -> row.text("finished_at").isEmpty())
                .forEach(row -> table.refuse(
                        row.text("migration_name") + " did not finish there",
                        "finish or undo it by hand, and record that with prisma migrate resolve."));
        return rows;
    }

    private static List<ForeignEntry> dieselEntries(ForeignTable table) {
        return table.rows.stream()
                .map(row -> ForeignEntry.applied(
                        FolderLayout.dieselVersion(row.text("version")), row.text("version"), row.time("run_on"), null))
                .sorted(Comparator.comparing(ForeignEntry::version))
                .toList();
    }

    /** Its one row says only how far it has come. */
    private static List<ForeignEntry> golangMigrateEntries(ForeignTable table) {
        Set<Version> versions = new TreeSet<>();
        for (Row row : table.rows) {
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
}
