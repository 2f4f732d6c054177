package dev.pawl;

import dev.pawl.database.TableRows;
import dev.pawl.migration.Migration;
import dev.pawl.migration.Version;
import dev.pawl.schema.Schema;
import dev.pawl.source.Loader;
import java.util.Map;
import java.util.Optional;

/** What the test kit needs of a migrator beyond its public methods. Internal: it may change in any release. */
public final class Workbench {

    private final Setup setup;

    public Workbench(Migrator migrator) {
        this.setup = migrator.setup();
    }

    public Optional<Version> snapshotVersion() {
        return setup.connected(context -> context.newestSnapshot().map(Migration::version));
    }

    /** Migrates as a database from before the snapshot would. */
    public void migrateWithoutSnapshot() {
        setup.usedFor(Setup.Purpose.WITHOUT_SNAPSHOTS).connected(context -> new Run(context).migrate());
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

    public Map<String, Long> rowCounts() {
        return setup.connected(Context::rowCounts);
    }
}
