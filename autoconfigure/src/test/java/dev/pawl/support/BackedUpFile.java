package dev.pawl.support;

import static dev.pawl.support.Engine.SQLITE;

import dev.pawl.migration.BackupSettings;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** For tests that begin with a SQLite file at version 1, in WAL mode. */
public abstract class BackedUpFile {

    protected final TestDatabase db = new TestDatabase(SQLITE);
    protected final Path folder = db.home().resolve("app.db.backups");
    protected final BackupSettings backup = db.settings().getBackup();

    @BeforeEach
    protected void startAtVersionOne() {
        db.write("001_t.sql", "PRAGMA journal_mode = WAL; CREATE TABLE t (n); INSERT INTO t (rowid, n) VALUES (70, 1);")
                .migrate();
    }

    @AfterEach
    protected void close() {
        db.close();
    }

    /** The files' names without their times, oldest first. */
    protected List<String> files() {
        List<String> names = new ArrayList<>();
        db.migrator()
                .plan()
                .backups()
                .forEach(path -> names.add(0, path.getFileName().toString().replaceFirst("-\\d{8}T\\d{6}Z", "")));
        return names;
    }

    protected Path newest() {
        return db.migrator().plan().backups().get(0);
    }

    protected String rows() {
        return db.queryPool("SELECT n FROM t");
    }

    protected TestDatabase addRow(int version) {
        return db.write("00" + version + "_row.sql", "INSERT INTO t VALUES (" + version + ");");
    }
}
