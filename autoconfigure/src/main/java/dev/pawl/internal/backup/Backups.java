package dev.pawl.internal.backup;

import dev.pawl.backup.BackupHook;
import dev.pawl.internal.dialect.Database;
import dev.pawl.internal.dialect.FileDatabase;
import dev.pawl.internal.jdbc.Login;
import dev.pawl.internal.model.Causes;
import dev.pawl.internal.model.Secrets;
import dev.pawl.migration.MigrationException;
import dev.pawl.migration.Problem;
import dev.pawl.migration.Settings;
import dev.pawl.migration.Version;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/** The backups of one run: the copy of a database file, the backup command, and the user's hook. */
public final class Backups {

    private static final Log log = LogFactory.getLog(Backups.class);

    private final Database database;
    private final Settings settings;
    private final @Nullable FileBackups files;

    /** A scratch database is one that Pawl made for itself, and needs no backup. */
    public Backups(Database database, Settings settings, boolean scratch) throws SQLException {
        this.database = database;
        this.settings = settings;
        Path file = database instanceof FileDatabase local && !scratch
                ? local.file().orElse(null)
                : null;
        this.files = file == null
                ? null
                : new FileBackups(
                        database,
                        ((FileDatabase) database).copies(),
                        new BackupFolder(file, settings),
                        settings.getBackup());
    }

    /** Takes every backup that applies, or fails. */
    public void take(Version current, Supplier<Login> login, @Nullable BackupHook hook) throws SQLException {
        List<String> command = settings.getBackup().getCommand();
        if (!settings.getBackup().isEnabled()) {
            log.info("No backup is taken: migrations.backup.enabled is false");
            return;
        }
        if (files != null) {
            files.take(current);
        } else if (command.isEmpty() && hook == null && !(database instanceof FileDatabase)) {
            log.info("No backup is taken: there is no migrations.backup.command and no BackupHook");
        }
        if (!command.isEmpty()) {
            run(
                    "migrations.backup.command",
                    new BackupCommand(settings.getBackup(), database, login.get()),
                    current,
                    login.get());
        }
        if (hook != null) {
            run("The BackupHook", hook, current, login.get());
        }
    }

    private void run(String what, BackupHook hook, Version current, Login login) throws SQLException {
        long start = System.nanoTime();
        Runnable backup = () -> {
            try {
                hook.backUp(current);
            } catch (Exception e) {
                throw failure(what, e, login);
            }
        };
        if (database instanceof FileDatabase) {
            backup.run();
        } else {
            KeepAlive.during(backup, database.jdbc());
        }
        log.info(what + " took a backup in " + (System.nanoTime() - start) / 1_000_000 + " ms");
    }

    private MigrationException failure(String what, Exception cause, Login login) {
        if (cause instanceof InterruptedException) {
            Thread.currentThread().interrupt();
        }
        List<String> values = new ArrayList<>(settings.getPlaceholders().values());
        values.add(login.password());
        Secrets secrets = new Secrets(values);
        return new MigrationException(
                what + " failed, so nothing was migrated: " + secrets.hideIn(cause.toString()),
                "mend the backup and start again. To go without one, set migrations.backup.enabled=false.",
                Causes.without(secrets, cause));
    }

    /** Whether an upgrade has begun and is not known to have ended. */
    public boolean isUpgradeMarked() {
        return files != null && files.isUpgradeMarked();
    }

    /** Under the lock: the database is where the application wants it, so the next backup begins a new upgrade. */
    public void upgradeEnded() {
        if (files != null) {
            files.upgradeEnded();
        }
    }

    /** Restores if that is configured, and returns the failure with the backups named. */
    public MigrationException afterFailure(MigrationException failure, Version current) {
        String lines = files != null
                ? files.afterFailure(current)
                : settings.getBackup().isRestoreOnFailure()
                        ? "\nNothing was restored: migrations.backup.restore-on-failure serves SQLite files only."
                        : "";
        List<Problem> problems = new ArrayList<>(failure.problems());
        problems.set(
                0,
                new Problem(
                        problems.get(0).description() + lines, problems.get(0).action()));
        return new MigrationException(problems, failure.getCause());
    }

    /** Returns an account of what was done. */
    public String restore(Version current) {
        if (files == null) {
            throw new MigrationException(
                    "Pawl restores only SQLite files, and this database (" + database.vendor() + ") is not one.",
                    "restore it with the database's own tools, from what migrations.backup.command wrote.");
        }
        return files.restore(current);
    }

    /** Newest first. */
    public List<Path> list() {
        try {
            List<Path> paths = new ArrayList<>();
            for (BackupFile file :
                    files == null ? List.<BackupFile>of() : files.folder().list()) {
                paths.add(0, file.path());
            }
            return paths;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
