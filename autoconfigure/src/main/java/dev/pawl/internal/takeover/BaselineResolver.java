package dev.pawl.internal.takeover;

import dev.pawl.internal.dialect.Database;
import dev.pawl.internal.dialect.StandardEditor;
import dev.pawl.internal.execute.MigrationExecutor;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.model.MigratorConfig;
import dev.pawl.internal.schema.Schema;
import dev.pawl.internal.source.Sources;
import dev.pawl.internal.source.SqlMigration;
import dev.pawl.migration.BaselineSettings;
import dev.pawl.migration.Kind;
import dev.pawl.migration.Version;
import dev.pawl.schema.SchemaEditor;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;

/** The ways to learn the version of a database that has tables but no history, in the order in which they count. */
final class BaselineResolver {

    private static final int DIFFERENCES_SHOWN = 10;

    /** Why the ways that were tried gave no version. */
    final StringBuilder findings = new StringBuilder();

    private final Sources sources;
    private final Database database;
    private final MigratorConfig.Baseline config;

    BaselineResolver(Database database, Sources sources) {
        this.sources = sources;
        this.database = database;
        this.config = database.config.baseline();
    }

    Optional<Version> find() throws SQLException {
        if (config.version() != null) {
            return Optional.of(config.version());
        }
        if (config.query() == null && config.probes().isEmpty()) {
            return bySnapshot();
        }
        Optional<Version> answer = config.query() == null ? Optional.empty() : byQuery(config.query());
        return answer.isPresent() || config.probes().isEmpty() ? answer : byProbes();
    }

    private Optional<Version> byQuery(String query) {
        try {
            List<String> answers = database.jdbc.strings(query);
            if (answers.size() > 1) {
                throw new IllegalArgumentException("it returns " + answers.size() + " rows");
            }
            if (answers.isEmpty() || answers.get(0).isEmpty()) {
                findings.append("\nmigrations.baseline.query returns nothing.");
                return Optional.empty();
            }
            return Optional.of(Version.of(answers.get(0)));
        } catch (SQLException | IllegalArgumentException e) {
            throw FindingCode.NO_BASELINE.failure(
                    "migrations.baseline.query gives no version: " + database.safeReason(e),
                    "correct it, so that it returns one row whose first column is the version.");
        }
    }

    private Optional<Version> byProbes() throws SQLException {
        SchemaEditor schema = new StandardEditor(database, database.jdbc::execute);
        TreeSet<Version> found = new TreeSet<>();
        for (BaselineSettings.Probe probe : config.probes()) {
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
        Migration snapshot = sources.newestSnapshot().orElse(null);
        if (snapshot == null || database.asFile().isEmpty()) {
            return Optional.empty();
        }
        for (Migration covered : sources.migrations()) {
            boolean isCovered =
                    covered.kind() != Kind.REPEATABLE && !covered.version().isAfter(snapshot.version());
            if (isCovered
                    && (!(covered instanceof SqlMigration script)
                            || script.analysis().changesData())) {
                findings.append("\nIts schema cannot show whether it has the rows that " + covered + " changes.");
                return Optional.empty();
            }
        }
        Schema expected = database.asFile().get().onEmpty(empty -> {
            MigrationExecutor.runUnrecorded(empty, (SqlMigration) snapshot);
            return empty.readSchema();
        });
        List<String> differences =
                database.readSchema().differencesFrom(expected, "in the database", "in the snapshot");
        findings.append("\nIt differs from " + snapshot + ":");
        differences.stream().limit(DIFFERENCES_SHOWN).forEach(line -> findings.append("\n    " + line));
        return differences.isEmpty() ? Optional.of(snapshot.version()) : Optional.empty();
    }
}
