package dev.pawl.support;

import static dev.pawl.internal.model.FindingCode.CANNOT_RESUME;
import static dev.pawl.internal.model.FindingCode.HALF_APPLIED;
import static dev.pawl.support.FailureAssert.assertThatFailure;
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
        assertThatFailure(db.write("002_x.sql", start + "SELECT * FROM nowhere"))
                .as(finished)
                .hasCodes(HALF_APPLIED)
                .contains("nowhere");
        db.pool().getHikariPoolMXBean().softEvictConnections();
        return db.write("002_x.sql", start + rest);
    }

    public static void assertRefused(TestDatabase db, String finished, String rest, String state) {
        assertThatFailure(resuming(db, finished, rest))
                .as(finished)
                .hasCodes(CANNOT_RESUME)
                .contains("cannot be rebuilt: " + state);
        assertThat(db.query("SELECT n FROM t")).isEqualTo("1");
        db.repair(2, RepairAction.FORGET);
    }
}
