package dev.pawl.internal.plan;

import static dev.pawl.migration.RepairAction.FORGET;
import static dev.pawl.migration.RepairAction.RENUMBER;
import static dev.pawl.support.Engine.SQLITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.util.List;

/** Applied files that were moved, filled in or squashed get advice that works. */
class ReplacedFilesTest {

    private static final String TABLE = "CREATE TABLE t (n INT);";
    private static final String ADD = "INSERT INTO t VALUES (1);";

    @OnDatabases(SQLITE)
    void aRenumberedFileThatASnapshotCoversDoesNotRunAgain(TestDatabase db) {
        db.write("001_t.sql", TABLE).write("002_add.sql", ADD).migrate();
        db.delete("002_add.sql");
        db.write("003_add.sql", ADD).write("schema.sql", "-- +migrate Snapshot: 3\n" + TABLE + ADD);

        assertThat(db.failure()).contains("is now 003_add.sql", "action=renumber");
        db.repair(2, RENUMBER);

        assertThat(db.migrate()).isEmpty();
        assertThat(db.query("SELECT n FROM t")).isEqualTo("1");
    }

    @OnDatabases(SQLITE)
    void aFileWithOnlyItsDependenciesWasEmpty(TestDatabase db) {
        db.write("001_t.sql", TABLE);
        int version = 2;
        for (String head : List.of("-- +migrate Depends: 1\n", "-- +migrate Up\n-- +migrate Depends: 001, 002\n")) {
            String file = version + "_x.sql";
            db.write(file, head).migrate();
            assertThat(db.write(file, head + ADD).failure()).contains("it was empty then");
            db.repair(version++, FORGET);
            assertThat(db.migrate()).containsExactly(file);
        }
        assertThatThrownBy(() -> db.repair(2, FORGET)).hasMessageContaining("would run a second time");
    }

    @OnDatabases(SQLITE)
    void deletingOrSquashingAllFilesLeadsToASnapshot(TestDatabase db) {
        db.write("001_t.sql", TABLE).write("002_add.sql", ADD).migrate();
        db.delete("002_add.sql");
        assertThat(db.failure()).as("an older release").doesNotContain("Snapshot");

        db.delete("001_t.sql");
        assertThat(db.failure()).contains("removed on purpose", "'-- +migrate Snapshot: 2'");
        assertThat(db.write("001_all.sql", TABLE + ADD).failure()).contains("squashed", "'-- +migrate Snapshot: 2'");

        db.delete("001_all.sql");
        assertThat(db.write("schema.sql", "-- +migrate Snapshot: 2\n" + TABLE + ADD)
                        .migrate())
                .isEmpty();
    }
}
