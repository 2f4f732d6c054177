package dev.pawl.internal.takeover;

import static dev.pawl.internal.model.FindingCode.CANNOT_ADOPT;
import static dev.pawl.internal.model.FindingCode.CHANGED_FILE;
import static dev.pawl.internal.model.FindingCode.DUPLICATE_VERSION;
import static dev.pawl.support.Engine.SQLITE;
import static dev.pawl.support.FailureAssert.assertThatFailure;
import static dev.pawl.support.ForeignHistories.SHAPES;
import static dev.pawl.support.ForeignHistories.createHistory;
import static dev.pawl.support.ForeignHistories.flyway;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.internal.model.RecordedName;
import dev.pawl.migration.RepairAction;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A version alone does not say that a file is the one which another tool has applied. */
class RecordedNamesTest {

    private static final String GORP = "CREATE TABLE gorp_migrations (id TEXT, applied_at TEXT)";

    @OnDatabases(SQLITE)
    void anotherBranchsFileDoesNotCountAsApplied(TestDatabase db) {
        for (String shape : List.of("sql-migrate", "by file name")) {
            createHistory(db, SHAPES.get(shape));
            db.delete("002_b.sql");

            assertThatFailure(db.write("002_other.sql", "SELECT 1"))
                    .hasCodes(CHANGED_FILE)
                    .contains("002_b.sql", "002_other.sql");
            db.repair(1, RepairAction.ACCEPT_CHECKSUM);
            assertThatFailure(db).hasCodes(CHANGED_FILE).inFiles("002_other.sql");
            db.repair(2, RepairAction.ACCEPT_CHECKSUM);
            assertThat(db.migrate()).containsExactly("003_c.sql");

            db.delete("002_other.sql");
            db.empty();
        }
    }

    @OnDatabases(SQLITE)
    void norDoesOneThatTurnsUpAfterItsVersionWasAdopted(TestDatabase db) {
        flyway(db.write("V1__a.sql", "").write("V2__add_lids.sql", "SELECT 1"))
                .load()
                .migrate();
        db.delete("V2__add_lids.sql");
        db.settings().setAllowNewer(true);
        db.migrate();

        assertThatFailure(db.write("V2__lids.sql", "SELECT 2"))
                .hasCodes(CHANGED_FILE)
                .contains("'add lids'");
        db.delete("V2__lids.sql");
        assertThat(db.write("V2__add_lids.sql", "SELECT 1").migrate()).isEmpty();
    }

    @OnDatabases(SQLITE)
    void aChecksumThatDiffersComesWithTheRecordedName(TestDatabase db) {
        flyway(db.write("V1__lids.sql", "SELECT 1")).load().migrate();
        db.delete("V1__lids.sql");

        assertThatFailure(db.write("V1__pots.sql", "SELECT 2")).contains("is not 'lids'", "another version");
    }

    @ParameterizedTest
    @CsvSource({
        "001_add_lids.sql, add_lids, false",
        "add lids, add_lids, false",
        "db/1-Add-Lids.up.sql, add_lids, false",
        "003_2fa.sql, 2fa, false",
        "001, anything, false",
        "a long na..., a_long_name, false",
        "001_add_lids.sql, lids, true",
        "a long na..., a_short_name, true",
        "größe, grüße, true"
    })
    void namesAreComparedByTheirLettersAndDigits(String recorded, String name, boolean differs) {
        assertThat(RecordedName.differs(recorded, name)).isEqualTo(differs);
    }

    @OnDatabases(SQLITE)
    void filesThatShareAVersionGetARemedyThatWorksWhereverTheyAreApplied(TestDatabase db) {
        db.write("1_a.sql", "CREATE TABLE a (n);")
                .write("1_b.sql", "CREATE TABLE b (n);")
                .write("2_c.sql", "CREATE TABLE c (n);");
        assertThatFailure(db).hasCodes(DUPLICATE_VERSION).contains("1_b.sql becomes 1.1_b.sql");
        db.delete("1_b.sql");
        db.write("1.1_b.sql", "CREATE TABLE b (n);");
        assertThat(db.migrate()).containsExactly("1_a.sql", "1.1_b.sql", "2_c.sql");

        db.empty();
        db.execute(GORP, "INSERT INTO gorp_migrations VALUES ('1_a.sql', NULL)");
        assertThat(db.migrate()).containsExactly("1.1_b.sql", "2_c.sql");

        db.empty();
        db.execute(GORP, "INSERT INTO gorp_migrations VALUES ('1_a.sql', NULL), ('1_b.sql', NULL)");
        assertThat(db.migrate()).containsExactly("2_c.sql");
        assertThat(db.history()).isEqualTo("1 1.1 2");
    }

    @OnDatabases(SQLITE)
    void soDoPrismasFolders(TestDatabase db) {
        db.write("20250317_a/migration.sql", "")
                .write("20250317_b/migration.sql", "SELECT 1")
                .write("20250101120000_first/migration.sql", "SELECT 2");
        assertThatFailure(db).contains("20250317_b/migration.sql becomes 20250317.1_b/migration.sql");
        db.delete("20250317_b");

        db.write("20250317.1_b/migration.sql", "SELECT 1").migrate();

        assertThat(db.history()).isEqualTo("20250101120000 20250317 20250317.1");
    }

    @OnDatabases(SQLITE)
    void twoThatWereAppliedAsOneVersionBothNeedTheirFile(TestDatabase db) {
        db.execute(GORP, "INSERT INTO gorp_migrations VALUES ('1_a.sql', NULL), ('1_b.sql', NULL)");

        assertThatFailure(db.write("1_a.sql", "").write("2_b.sql", ""))
                .hasCodes(CANNOT_ADOPT)
                .contains("1_a.sql and 1_b.sql", "1.1");
    }
}
