package dev.pawl.internal.command;

import static dev.pawl.support.Engine.SQLITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.pawl.Migrator;
import dev.pawl.migration.MigrationEvent;
import dev.pawl.migration.MigrationException;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ListenersTest {

    private final RuntimeException thrown = new IllegalStateException("no broker");
    private final List<MigrationEvent> heard = new ArrayList<>();

    private MigrationException failureWithListenerThatThrowsOn(String eventName, TestDatabase db) {
        Migrator migrator = db.builder()
                .listener(event -> {
                    if (event.getClass().getSimpleName().equals(eventName)) {
                        throw thrown;
                    }
                })
                .listener(heard::add)
                .build();
        return catchThrowableOfType(MigrationException.class, migrator::migrate);
    }

    @ParameterizedTest
    @CsvSource({"RunStarted, ''", "MigrationStarted, ''", "MigrationApplied, 1", "RunFinished, 1 2"})
    void aListenersExceptionFailsTheRunLikeAnyOther(String event, String history) {
        try (TestDatabase db = new TestDatabase(SQLITE)) {
            db.write("001_a.sql", "").write("002_b.sql", "");

            MigrationException failure = failureWithListenerThatThrowsOn(event, db);

            assertThat(failure).hasMessageContainingAll("listener failed", event, "no broker");
            assertThat(failure.getCause()).isSameAs(thrown);
            assertThat(heard).last().isEqualTo(new MigrationEvent.RunFailed("", failure));
            assertThat(db.history()).isEqualTo(history);
        }
    }

    @OnDatabases(SQLITE)
    void aSecretInAListenersExceptionIsNotPrinted(TestDatabase db) {
        db.settings().getPlaceholders().put("key", "open-sesame");
        thrown.initCause(new IllegalArgumentException("bad key open-sesame"));

        assertThat(failureWithListenerThatThrowsOn("RunStarted", db))
                .hasStackTraceContaining("bad key ***")
                .rootCause()
                .hasMessageNotContaining("sesame");
    }

    @OnDatabases(SQLITE)
    void norIsThePoolsPassword(TestDatabase db) {
        db.pool().setPassword("open-sesame");
        thrown.initCause(new IllegalArgumentException("cannot log in with open-sesame"));

        assertThat(failureWithListenerThatThrowsOn("RunStarted", db))
                .rootCause()
                .hasMessageEndingWith("with ***");
    }

    @OnDatabases(SQLITE)
    void aListenerThatFailsOnAFailureDoesNotHideIt(TestDatabase db) {
        MigrationException failure = failureWithListenerThatThrowsOn("RunFailed", db.write("001_a.sql", "SELEKT;"));

        assertThat(failure).hasMessageContaining("SELEKT");
        assertThat(failure.getSuppressed()).extracting(Throwable::getCause).containsExactly(thrown);
        assertThat(heard).last().isInstanceOf(MigrationEvent.RunFailed.class);
    }

    @OnDatabases(SQLITE)
    void aListenersFailureNamesTheBackupAndIsRestored(TestDatabase db) {
        db.write("001_a.sql", "CREATE TABLE t (n); INSERT INTO t VALUES (1);").migrate();
        db.write("002_b.sql", "DELETE FROM t;").settings().getBackup().setRestoreOnFailure(true);

        assertThat(failureWithListenerThatThrowsOn("MigrationApplied", db))
                .hasMessageContainingAll("Backup: ", "back at version 1");
        assertThat(db.query("SELECT n FROM t")).isEqualTo("1");
    }
}
