package dev.pawl.differential;

import dev.pawl.HistoryEntry;
import dev.pawl.Migrator;
import dev.pawl.migration.MigrationEvent;
import dev.pawl.migration.MigrationException;
import dev.pawl.migration.Settings;
import dev.pawl.migration.State;
import dev.pawl.support.Engine;
import dev.pawl.support.TestDatabase;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import javax.sql.DataSource;

/** Pawl on a sandbox, where the fixture stands for version 1 and the script is version 2. */
final class Subject {

    private static final String FILE = "002_generated.sql";

    private final Sandbox sandbox;
    private final TestDatabase database;

    Subject(Sandbox sandbox) {
        this.sandbox = sandbox;
        this.database = sandbox.database;
        Settings settings = database.settings();
        settings.getBaseline().setVersion("1");
        settings.getBackup().setEnabled(false);
    }

    Optional<Report> migrate(List<String> statements) {
        return migrate(statements, new Settings().getDdlLockTimeout(), () -> {});
    }

    Optional<Report> migrate(List<String> statements, Duration lockTimeout, Runnable beforeScript) {
        database.settings().setDdlLockTimeout(lockTimeout);
        database.write(FILE, Script.text(statements));
        try {
            builder(sandbox.forPawl())
                    .listener(event -> {
                        if (event instanceof MigrationEvent.MigrationStarted) {
                            beforeScript.run();
                        }
                    })
                    .build()
                    .migrate();
            return Optional.empty();
        } catch (MigrationException e) {
            return Optional.of(new Report(e.getMessage()));
        }
    }

    /** What the history says of the script: "APPLIED", "PARTIAL@3" or "none". */
    String history() {
        DataSource observer = database.engine() == Engine.SQLITE ? database.direct() : database.pool();
        return builder(observer).build().history().stream()
                .filter(row -> row.script().equals(FILE))
                .map(Subject::describe)
                .reduce((first, second) -> first + " " + second)
                .orElse("none");
    }

    private static String describe(HistoryEntry row) {
        return row.state() == State.APPLIED ? "APPLIED" : "PARTIAL@" + row.statementsDone();
    }

    private Migrator.Builder builder(DataSource dataSource) {
        return Migrator.builder(dataSource).settings(database.settings());
    }
}
