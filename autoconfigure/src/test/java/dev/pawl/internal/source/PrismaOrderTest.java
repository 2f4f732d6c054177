package dev.pawl.internal.source;

import static dev.pawl.support.Engine.SQLITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.util.stream.Stream;

class PrismaOrderTest {

    private static TestDatabase write(TestDatabase db, String... folders) {
        Stream.of(folders).forEach(folder -> db.write(folder + "/migration.sql", "-- " + folder));
        return db;
    }

    @OnDatabases(SQLITE)
    void foldersRunInTheOrderOfTheirText(TestDatabase db) {
        write(db, "20250401000000_d", "20250317_c", "20250317120000_b", "0_a");

        assertThat(db.migrate()).map(script -> script.replaceAll(".*_|/.*", "")).containsExactly("a", "b", "c", "d");
    }

    @OnDatabases(SQLITE)
    void aShortNumberThatComesLastIsNotLate(TestDatabase db) {
        write(db, "20250101120000_a").migrate();

        assertThat(write(db, "20250317_b").migrate()).containsExactly("20250317_b/migration.sql");
    }

    @OnDatabases(SQLITE)
    void aDatabaseThatWasMigratedInNumericOrderGoesOn(TestDatabase db) {
        write(db, "20250317_b").migrate();
        write(db, "20250101120000_a").migrate();

        assertThat(write(db, "20250318_c", "20250401000000_d").migrate()).hasSize(2);
        assertThat(db.history()).isEqualTo("20250317 20250101120000 20250318 20250401000000");
    }
}
