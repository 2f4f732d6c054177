package dev.pawl.support;

import static dev.pawl.internal.model.FindingCode.RENUMBERED;
import static dev.pawl.migration.RepairAction.RENUMBER;
import static dev.pawl.support.FailureAssert.assertThatFailure;

import dev.pawl.migration.Version;

/** Gives applied files other versions. */
public final class RenumberedFiles {

    private RenumberedFiles() {}

    public static void replace(TestDatabase db, String oldPath, String newPath, String sql) {
        db.delete(oldPath);
        db.write(newPath, sql);
    }

    public static void assertAdvisesOnlyToMove(TestDatabase db, int oldVersion, String... parts) {
        assertThatFailure(db)
                .hasCodes(RENUMBERED)
                .contains(RENUMBER.arguments(Version.of("" + oldVersion)))
                .contains(parts)
                .doesNotContain("accept-checksum", "forget", "allow-newer");
    }
}
