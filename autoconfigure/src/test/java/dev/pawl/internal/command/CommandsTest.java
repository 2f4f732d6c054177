package dev.pawl.internal.command;

import static dev.pawl.support.Engine.SQLITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pawl.Migrator;
import dev.pawl.migration.RepairAction;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import dev.pawl.support.WatchedDataSource;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;

class CommandsTest {

    @OnDatabases(SQLITE)
    void anUnsupportedDatabaseIsRefusedByName(TestDatabase db) {
        WatchedDataSource other = new WatchedDataSource(db.pool()).answering("getDatabaseProductName", "Oracle");

        assertThatThrownBy(Migrator.builder(other).build()::migrate)
                .hasMessageContaining("The database Oracle is not supported");
    }

    @OnDatabases(SQLITE)
    void repairRefusesWhatDoesNotApply(TestDatabase db) {
        db.write("001_a.sql", "").write("002_b.sql", "").migrate();

        assertThatThrownBy(() -> db.repair(1, RepairAction.FORGET)).hasMessageContaining("would run a second time");
        assertThatThrownBy(() -> db.repair(1, RepairAction.MARK_APPLIED)).hasMessageContaining("applied already");
        assertThatThrownBy(() -> db.repair(1, RepairAction.MARK_STATEMENT_APPLIED))
                .hasMessageContaining("none of its statements");
        assertThatThrownBy(() -> db.repair(7, RepairAction.MARK_APPLIED))
                .hasMessageContaining("no migration has that version");
        assertThatThrownBy(() -> db.repair(7, RepairAction.ACCEPT_CHECKSUM)).hasMessageContaining("no row for it");
        assertThat(db.history()).isEqualTo("1 2");

        db.delete("001_a.sql");
        db.repair(1, RepairAction.FORGET);
        assertThat(db.history()).isEqualTo("2");
    }

    @OnDatabases(SQLITE)
    void aRehearsalReportsOnACopyAndLeavesTheOriginal(TestDatabase db) throws IOException {
        db.withUrlParameter("foreign_keys=on").write("001_t.sql", """
                CREATE TABLE p (id INTEGER PRIMARY KEY); CREATE TABLE c (p REFERENCES p ON DELETE CASCADE);
                INSERT INTO p VALUES (1); INSERT INTO c VALUES (1), (1);
                """).migrate();
        db.write("002_x.sql", "DELETE FROM p; ALTER TABLE p ADD name TEXT;");
        byte[] before = Files.readAllBytes(db.file());
        List<String> report = new ArrayList<>();

        db.builder().backupHook(version -> report.add("backed up")).build().rehearse(report::add);

        assertThat(String.join("\n", report))
                .containsPattern("002_x.sql: \\d+ ms")
                .contains("column p.name: only after (TEXT)", "c: 2 -> 0 (-2)")
                .doesNotContain("backed up");
        assertThat(db.file()).hasBinaryContent(before);
        assertThat(db.migrator().plan().backups()).isEmpty();
    }
}
