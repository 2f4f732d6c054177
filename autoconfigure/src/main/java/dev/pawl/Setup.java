package dev.pawl;

import dev.pawl.backup.BackupHook;
import dev.pawl.code.JavaMigration;
import dev.pawl.internal.dialect.Database;
import dev.pawl.internal.jdbc.Connector;
import dev.pawl.internal.jdbc.Login;
import dev.pawl.internal.model.Causes;
import dev.pawl.internal.model.Secrets;
import dev.pawl.internal.vendor.h2.H2Database;
import dev.pawl.internal.vendor.mysql.MySqlDatabase;
import dev.pawl.internal.vendor.postgresql.PostgresDatabase;
import dev.pawl.internal.vendor.sqlite.SqliteDatabase;
import dev.pawl.internal.vendor.sqlite.SqliteUrl;
import dev.pawl.migration.MigrationEvent;
import dev.pawl.migration.MigrationException;
import dev.pawl.migration.Problem;
import dev.pawl.migration.Settings;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * What a migrator was built with, and how it reaches its database.
 *
 * @param name of its migration set
 * @param neighbours the history tables of other sets on the same DataSource
 */
record Setup(
        DataSource dataSource,
        Settings settings,
        @Nullable ClassLoader classLoader,
        List<JavaMigration> javaMigrations,
        @Nullable BackupHook backupHook,
        List<Consumer<MigrationEvent>> listeners,
        String name,
        List<String> neighbours,
        Purpose purpose) {

    /** What the migrator is used for. */
    enum Purpose {
        REAL,
        /** On a copy or an empty database of Pawl's own: no other account, and no backup. */
        SCRATCH,
        TEST,
        /** To test the migrations that a snapshot covers. */
        TEST_WITHOUT_SNAPSHOTS,
        /** To look at the history without waiting for anyone. */
        GLANCE,
        /** The same through the DataSource, even if migrating has an account of its own. */
        POOLED_GLANCE
    }

    Setup onScratch(DataSource scratch) {
        return new Setup(
                scratch, settings, classLoader, javaMigrations, null, List.of(), name, neighbours, Purpose.SCRATCH);
    }

    Setup listenedToBy(Consumer<MigrationEvent> listener) {
        return new Setup(
                dataSource,
                settings,
                classLoader,
                javaMigrations,
                backupHook,
                List.of(listener),
                name,
                neighbours,
                purpose);
    }

    Setup usedFor(Purpose use) {
        return new Setup(
                dataSource, settings, classLoader, javaMigrations, backupHook, listeners, name, neighbours, use);
    }

    /** Tells every listener, and then fails if one of them did. */
    void publish(MigrationEvent event) {
        MigrationException failure = null;
        for (Consumer<MigrationEvent> listener : listeners) {
            try {
                listener.accept(event);
            } catch (Exception e) {
                if (failure == null) {
                    failure = listenerFailure(event, e);
                } else {
                    failure.addSuppressed(printable(e));
                }
            }
        }
        if (failure != null) {
            throw failure;
        }
    }

    private MigrationException listenerFailure(MigrationEvent event, Exception cause) {
        String moment = event instanceof MigrationEvent.MigrationApplied applied
                ? ", after " + applied.script() + " was committed"
                : event instanceof MigrationEvent.MigrationStarted started
                        ? ", before " + started.script() + " ran"
                        : "";
        return new MigrationException(
                "A listener failed on the event " + event.getClass().getSimpleName() + moment + ": "
                        + secretsOfCode().hideIn(cause.toString()),
                "correct the listener, and start again.",
                printable(cause));
    }

    /** The exception itself, which a caller may want to examine, unless printing it would show a secret. */
    private Throwable printable(Exception thrown) {
        StringWriter trace = new StringWriter();
        thrown.printStackTrace(new PrintWriter(trace));
        Secrets secrets = secretsOfCode();
        return secrets.hideIn(trace.toString()).equals(trace.toString()) ? thrown : Causes.without(secrets, thrown);
    }

    <T> T connected(Task<T> task) {
        SqliteUrl.createFolder(Objects.requireNonNullElse(settings.getUrl(), Login.urlOf(dataSource)));
        Connector connector = connector();
        try (Connection connection = connector.open();
                Database database = open(connection, connector)) {
            connector.checkSchema(database.jdbc(), database.schema(), () -> database.hasTable(database.historyTable()));
            return task.run(new Context(this, database));
        } catch (SQLException e) {
            SQLException safe = secrets().hideIn(e);
            throw withInheritance(
                    new MigrationException(
                            "Pawl could not use the database: " + safe.getMessage(),
                            "check that it can be reached, and that the account may create, read and write the table "
                                    + settings.getTable() + ". Then start again.",
                            safe),
                    connector);
        } catch (MigrationException e) {
            throw withInheritance(e, connector);
        } catch (UncheckedIOException e) {
            throw new MigrationException("A file cannot be read: " + e.getCause(), "check it and start again.", e);
        }
    }

    /** What the database answered may be owed to a setting that was meant for the application's queries. */
    private static MigrationException withInheritance(MigrationException failure, Connector connector) {
        if (connector.inheritance().isEmpty() || !(failure.getCause() instanceof SQLException)) {
            return failure;
        }
        List<Problem> problems = new ArrayList<>(failure.problems());
        Problem first = problems.get(0);
        problems.set(0, new Problem(first.description() + "\n\n" + connector.inheritance(), first.action()));
        MigrationException told = new MigrationException(problems, failure.getCause());
        Arrays.stream(failure.getSuppressed()).forEach(told::addSuppressed);
        return told;
    }

    private Connector connector() {
        return purpose == Purpose.SCRATCH || purpose == Purpose.POOLED_GLANCE
                ? Connector.pooled(dataSource, settings)
                : Connector.of(dataSource, settings);
    }

    /** Factory methods, unlike constructors, let the JVM verify this without loading every vendor's class. */
    private Database open(Connection connection, Connector connector) throws SQLException {
        String product = connection.getMetaData().getDatabaseProductName();
        return switch (product) {
            case "SQLite" ->
                SqliteDatabase.on(connection, settings, purpose != Purpose.GLANCE && purpose != Purpose.POOLED_GLANCE);
            case "PostgreSQL" -> PostgresDatabase.on(connection, settings, connector);
            case "MySQL", "MariaDB" -> MySqlDatabase.on(connector.atItsHistory(connection), settings);
            case "H2" -> H2Database.on(connector.atItsHistory(connection), settings);
            default ->
                throw new MigrationException(
                        "The database " + product + " is not supported.",
                        "use SQLite, PostgreSQL, MySQL, MariaDB or H2, or set migrations.enabled=false.");
        };
    }

    Login login() {
        return connector().login();
    }

    /** The application's own code knows the pool's password too, and may put it into an exception. */
    Secrets secretsOfCode() {
        return secrets().and(Login.of(dataSource).password());
    }

    private Secrets secrets() {
        List<String> values = new ArrayList<>(settings.getPlaceholders().values());
        values.add(Objects.requireNonNullElse(settings.getPassword(), ""));
        return new Secrets(values);
    }

    /** Work on a connected database. */
    interface Task<T> {
        T run(Context context) throws SQLException;
    }
}
