package dev.pawl;

import dev.pawl.internal.dialect.Catalog;
import dev.pawl.internal.dialect.Database;
import dev.pawl.internal.dialect.RowKeys;
import dev.pawl.internal.execute.TableRows;
import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.schema.Schema;
import dev.pawl.internal.source.Loader;
import dev.pawl.migration.BaselineSettings;
import dev.pawl.migration.Version;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * What the test kit and the auto-configuration need of a migrator beyond its public methods. Internal: it may change in
 * any release.
 */
public final class Workbench {

    private final Setup setup;

    public Workbench(Migrator migrator) {
        this.setup = migrator.setup();
    }

    public Optional<Version> snapshotVersion() {
        return setup.connected(context -> context.newestSnapshot().map(Migration::version));
    }

    /**
     * Migrates; with a target, without the repeatable and always-run scripts, which are written for the latest schema.
     */
    public List<PendingMigration> migrate(boolean useSnapshots) {
        return setup.usedFor(useSnapshots ? Setup.Purpose.TEST : Setup.Purpose.TEST_WITHOUT_SNAPSHOTS)
                .connected(context -> new MigrateCommand(context).migrate());
    }

    /**
     * If this set shares a database that is still empty, and has a baseline, records that now. Otherwise the tables
     * that another set is about to create would pass for an old database, and the baseline would skip migrations.
     */
    public void noteIfEmpty() {
        BaselineSettings baseline = setup.settings().getBaseline();
        if (setup.neighbours().isEmpty()
                || (baseline.getVersion() == null
                        && baseline.getQuery() == null
                        && baseline.getProbes().isEmpty())) {
            return;
        }
        setup.connected(context -> isEmpty(context)
                && context.database().locked(() -> {
                    if (isEmpty(context)) {
                        context.database().prepare(context.history()::createIfAbsent);
                        HistoryRow row = HistoryRow.baseline(
                                Version.NONE, context.database().account());
                        context.database().inTransaction(() -> context.history().change(null, row));
                    }
                    return true;
                }));
    }

    private boolean isEmpty(Context context) throws SQLException {
        List<String> histories = new ArrayList<>(setup.neighbours());
        histories.add(setup.settings().getTable());
        return context.history().read().isEmpty()
                && context.database().catalog().tables().stream()
                        .allMatch(table -> histories.stream().anyMatch(table::equalsIgnoreCase));
    }

    /** Runs a script as if it were a migration, but leaves no history. */
    public void run(String location) {
        setup.connected(context -> {
            context.runUnrecorded(
                    new Loader(context.settings(), context.database()).script(location, setup.classLoader()));
            return location;
        });
    }

    /** With the rows of the append-only tables as further parts. */
    public Schema schemaAndLookupRows() {
        return setup.connected(context -> {
            Schema schema = context.schema();
            for (String table : context.settings().getAppendOnlyTables()) {
                TableRows rows = TableRows.read(context.database(), table);
                if (rows != null) {
                    rows.byKey()
                            .forEach(
                                    (key, values) -> schema.parts().put("row " + table + " " + key, values.toString()));
                }
            }
            return schema;
        });
    }

    /**
     * The keys of the rows in every managed schema, by table, without the history. Outside the default schema, a table
     * is named with its schema.
     *
     * @param earlier what an earlier call gave, so that the same columns are read even if the primary key has changed
     */
    public Map<String, RowKeys> rowKeys(Map<String, RowKeys> earlier) {
        return setup.connected(context -> {
            Database database = context.database();
            Map<String, Catalog> catalogs = new HashMap<>(Map.of("", database.catalog()));
            for (String name : context.settings().getOtherSchemas()) {
                Catalog other = database.catalog().in(name);
                if (!other.schema().equals(database.schema())) {
                    catalogs.put(name + ".", other);
                }
            }
            Map<String, RowKeys> keys = new TreeMap<>();
            for (Map.Entry<String, Catalog> catalog : catalogs.entrySet()) {
                for (String table : catalog.getValue().tables()) {
                    String name = catalog.getKey() + table;
                    if (!name.equalsIgnoreCase(database.historyTable())) {
                        keys.put(name, RowKeys.read(database, catalog.getValue(), table, earlier.get(name)));
                    }
                }
            }
            return keys;
        });
    }
}
