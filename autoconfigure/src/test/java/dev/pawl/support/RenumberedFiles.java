package dev.pawl.support;

import static dev.pawl.migration.RepairAction.RENUMBER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.migration.Version;

/** Gives applied files other versions. */
public final class RenumberedFiles {

    private RenumberedFiles() {}

    public static void replace(TestDatabase db, String oldPath, String newPath, String sql) {
        db.delete(oldPath);
        db.write(newPath, sql);
    }

    public static void assertAdvisesOnlyToMove(TestDatabase db, int oldVersion, String... parts) {
        assertThat(db.failure())
                .contains(RENUMBER.arguments(Version.of("" + oldVersion)))
                .contains(parts)
                .doesNotContain("problems", "accept-checksum", "forget", "allow-newer");
    }
}
