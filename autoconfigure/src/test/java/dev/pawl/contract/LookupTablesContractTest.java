package dev.pawl.contract;

import static dev.pawl.internal.model.FindingCode.LOSES_KEYS;
import static dev.pawl.support.Engine.SQLITE;
import static dev.pawl.support.FailureAssert.assertThatFailure;
import static dev.pawl.support.Fixtures.withStatuses;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.support.Code;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.util.Map;

class LookupTablesContractTest {

    @OnDatabases
    void losingOrRenumberingAKeyFailsAndNamesIt(TestDatabase db) {
        withStatuses(db);
        Map.of(
                        "DELETE FROM status WHERE id = 2", "keys 2\n",
                        "UPDATE status SET id = 9 WHERE id = 1", "keys 1\n",
                        "DELETE FROM status; INSERT INTO status VALUES (1, 'new'), (2, 'sent'), (3, 'accepted')",
                                "keys 1, 2\n",
                        "DROP TABLE status", "drops the append-only table status, which would lose the keys 1, 2")
                .forEach((script, keys) -> assertThatFailure(db.write("002_x.sql", script))
                        .hasCodes(LOSES_KEYS)
                        .contains(keys, "It was rolled back"));
        db.delete("002_x.sql");
        assertThat(Code.migration(
                                "2",
                                context ->
                                        context.jdbc().sql("DELETE FROM status").update())
                        .failureOn(db))
                .contains("keys 1, 2");

        assertThat(db.query("SELECT * FROM status ORDER BY id")).isEqualTo("1:sent 2:accepted");
    }

    @OnDatabases
    void insertsRenamesAndDeprecationFlagsPass(TestDatabase db) {
        String insertIfAbsent = switch (db.engine()) {
            case SQLITE, POSTGRESQL ->
                "INSERT INTO status (id, name) VALUES (3, 'declined') ON CONFLICT (id) DO NOTHING;";
            case H2 -> "MERGE INTO status (id, name) KEY (id) VALUES (3, 'declined');";
            default -> "INSERT INTO status (id, name) VALUES (3, 'declined') ON DUPLICATE KEY UPDATE id = id;";
        };
        withStatuses(db)
                .write("002_x.sql", insertIfAbsent + insertIfAbsent + """
                UPDATE status SET name = 'submitted' WHERE id = 1;
                ALTER TABLE status ADD deprecated INT; UPDATE status SET deprecated = 1 WHERE id = 2;
                """)
                .migrate();

        assertThat(db.query("SELECT name FROM status ORDER BY id")).isEqualTo("submitted accepted declined");
    }
}
