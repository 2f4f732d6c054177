package dev.pawl;

import dev.pawl.internal.dialect.Database;
import dev.pawl.internal.dialect.FileDatabase;
import dev.pawl.internal.dialect.StandardEditor;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.schema.Schema;
import dev.pawl.internal.source.SqlMigration;
import dev.pawl.migration.BaselineSettings;
import dev.pawl.migration.Kind;
import dev.pawl.migration.MigrationException;
import dev.pawl.migration.Version;
import dev.pawl.schema.SchemaEditor;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;

/** The ways to learn the version of a database that has tables but no history, in the order in which they count. */
final class BaselineResolver {

    private static final int DIFFERENCES_SHOWN = 10;

    private final Context context;
    private final Database database;
    private final BaselineSettings settings;
    private final StringBuilder findings = new StringBuilder();

    BaselineResolver(Context context) {
        this.context = context;
        this.database = context.database();
        this.settings = context.settings().getBaseline();
    }

    Optional<Version> find() throws SQLException {
        if (settings.getVersion() != null) {
            return Optional.of(Version.of(settings.getVersion()));
        }
        if (settings.getQuery() == null && settings.getProbes().isEmpty()) {
            return bySnapshot();
        }
        Optional<Version> answer = settings.getQuery() == null ? Optional.empty() : byQuery(settings.getQuery());
        return answer.isPresent() || settings.getProbes().isEmpty() ? answer : byProbes();
    }

    /** Why the ways that were tried gave no version. */
    String findings() {
        return findings.toString();
    }

    private Optional<Version> byQuery(String query) {
        try {
            List<String> answers = database.jdbc().strings(query);
            if (answers.size() > 1) {
                throw new IllegalArgumentException("it returns " + answers.size() + " rows");
            }
            if (answers.isEmpty() || answers.get(0).isEmpty()) {
                findings.append("\nmigrations.baseline.query returns nothing.");
                return Optional.empty();
            }
            return Optional.of(Version.of(answers.get(0)));
        } catch (SQLException | IllegalArgumentException e) {
            throw new MigrationException(
                    "migrations.baseline.query gives no version: "
                            + database.secretsOf(null)
                                    .hideIn(
                                            e instanceof SQLException sql
                                                    ? database.reason(sql)
                                                    : String.valueOf(e.getMessage())),
                    "correct it, so that it returns one row whose first column is the version.");
        }
    }

    private Optional<Version> byProbes() throws SQLException {
        SchemaEditor schema = new StandardEditor(database, database.jdbc()::execute);
        TreeSet<Version> found = new TreeSet<>();
        for (BaselineSettings.Probe probe : settings.getProbes()) {
            if (schema.tableExists(probe.table())
                    && (probe.column() == null || schema.columnExists(probe.table(), probe.column()))
                    && (probe.index() == null || schema.indexExists(probe.table(), probe.index()))) {
                found.add(Version.of(probe.version()));
            }
        }
        findings.append("\nNone of migrations.baseline.probes finds what it looks for.");
        return found.isEmpty() ? Optional.empty() : Optional.of(found.last());
    }

    private Optional<Version> bySnapshot() throws SQLException {
        Optional<Migration> newest = context.newestSnapshot();
        if (newest.isEmpty() || !(database instanceof FileDatabase local)) {
            return Optional.empty();
        }
        Migration snapshot = newest.get();
        for (Migration covered : context.sources().migrations()) {
            if (covered.kind() != Kind.REPEATABLE
                    && !covered.version().isAfter(snapshot.version())
                    && changesData(covered)) {
                findings.append("\nIts schema cannot show whether it has the rows that " + covered + " changes.");
                return Optional.empty();
            }
        }
        Schema expected =
                local.onEmpty(scratch -> context.setup().onScratch(scratch).connected(empty -> {
                    empty.runUnrecorded((SqlMigration) snapshot);
                    return empty.schema();
                }));
        List<String> differences = context.schema().differencesFrom(expected, "in the database", "in the snapshot");
        findings.append("\nIt differs from " + snapshot + ":");
        differences.stream()
                .limit(DIFFERENCES_SHOWN)
                .forEach(line -> findings.append("\n    ").append(line));
        return differences.isEmpty() ? Optional.of(snapshot.version()) : Optional.empty();
    }

    private static boolean changesData(Migration migration) {
        return !(migration instanceof SqlMigration script) || script.analysis().changesData();
    }
}
