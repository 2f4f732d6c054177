package dev.pawl.compatibility;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pawl.support.Code;
import dev.pawl.support.Engine;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.StandardOpenOption;

/** The locks of the first release, seen from outside. Replicas of two releases exclude each other by them. */
class LockKeysTest {

    private static final String ADVISORY_LOCKS = """
            SELECT (classid::bigint << 32) | objid::bigint, objsubid, mode FROM pg_locks
            WHERE locktype = 'advisory' AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
            """;

    @OnDatabases(Engine.POSTGRESQL)
    void postgreSqlHoldsAnAdvisoryLockForEachHistoryTable(TestDatabase db) {
        assertThat(whileMigrating(db, ADVISORY_LOCKS)).contains("272229594397255479:1:ExclusiveLock");

        db.settings().setSchema("Other");
        db.settings().setTable("Steps");
        assertThat(whileMigrating(db, ADVISORY_LOCKS)).contains("702625016885237288:1:ExclusiveLock");
    }

    @OnDatabases(Engine.MARIADB)
    void mySqlHoldsANamedLockForEachHistoryTable(TestDatabase db) {
        String isHeld = "SELECT IS_USED_LOCK(CONCAT('pawl:', LEFT(SHA2('`%s`.`schema_migrations`', 256), 40))) > 0"
                .formatted(db.name());

        assertThat(whileMigrating(db, isHeld)).isEqualTo("1");
        assertThat(db.query(isHeld)).isEqualTo("null");
    }

    @OnDatabases(Engine.SQLITE)
    void sqliteLocksOneByteOfAFileBesideTheDatabase(TestDatabase db) {
        Code.migration("1", context -> {
                    try (FileChannel file =
                            FileChannel.open(db.home().resolve("app.db.pawl-lock"), StandardOpenOption.WRITE)) {
                        assertThatThrownBy(() -> file.tryLock(1_048_576, 1, false))
                                .isInstanceOf(OverlappingFileLockException.class);
                        assertThat(file.tryLock(0, 1_048_576, false)).isNotNull();
                    }
                })
                .applyTo(db);

        assertThat(db.history()).isEqualTo("1");
    }

    private static String whileMigrating(TestDatabase db, String query) {
        StringBuilder answer = new StringBuilder();
        Code.migration("1", context -> answer.append(db.query(query))).applyTo(db);
        return answer.toString();
    }
}
