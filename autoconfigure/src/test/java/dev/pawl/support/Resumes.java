package dev.pawl.support;

import static dev.pawl.support.Fixtures.withTable;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.migration.RepairAction;

/** Files that have failed half way. */
public final class Resumes {

    public static final String FINISHED = "INSERT INTO t VALUES (1);\nINSERT INTO t VALUES (2);\nCOMMIT;\n";

    private Resumes() {}

    public static TestDatabase halfApplied(TestDatabase db) {
        assertThat(withTable(db)
                        .write("002_x.sql", FINISHED + "INSERT INTO nowhere VALUES (3);")
                        .failure())
                .contains("Its first 2 statements, through the one on line 2, are committed", "at version 1");
        return db;
    }

    /** Fails after the finished part, and then puts the rest in place. */
    public static TestDatabase resuming(TestDatabase db, String finished, String rest) {
        String start = finished + ";\nINSERT INTO other VALUES (0); COMMIT;\n";
        assertThat(db.write("002_x.sql", start + "SELECT * FROM nowhere").failure())
                .as(finished)
                .contains("nowhere", "half applied");
        db.pool().getHikariPoolMXBean().softEvictConnections();
        return db.write("002_x.sql", start + rest);
    }

    public static void assertRefused(TestDatabase db, String finished, String rest, String state) {
        assertThat(resuming(db, finished, rest).failure()).as(finished).contains("cannot be rebuilt: " + state);
        assertThat(db.query("SELECT n FROM t")).isEqualTo("1");
        db.repair(2, RepairAction.FORGET);
    }
}
