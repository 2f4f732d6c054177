package dev.pawl;

import dev.pawl.backup.BackupHook;
import dev.pawl.database.Database;
import dev.pawl.database.Login;
import dev.pawl.migration.MigrationException;
import dev.pawl.migration.Secrets;
import dev.pawl.migration.Settings;
import dev.pawl.mysql.MySqlDatabase;
import dev.pawl.postgresql.PostgresDatabase;
import dev.pawl.sqlite.SqliteDatabase;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** What a migrator was built with, and how it reaches its database. */
record Setup(
        DataSource dataSource,
        Settings settings,
        @Nullable ClassLoader classLoader,
        @Nullable BackupHook backupHook) {

    <T> T connected(Task<T> task) {
        try (Connection connection = connect();
                Database database = open(connection)) {
            return task.run(new Context(this, database));
        } catch (SQLException e) {
            SQLException safe = secrets().hideIn(e);
            throw new MigrationException(
                    "Pawl could not use the database: " + safe.getMessage(),
                    "check that it can be reached, and that the account may create, read and write the table "
                            + settings.getTable() + ". Then start again.",
                    safe);
        }
    }

    private Connection connect() throws SQLException {
        try {
            if (settings.getUrl() == null && settings.getUsername() == null && settings.getPassword() == null) {
                return dataSource.getConnection();
            }
            Login login = login();
            return new DriverManagerDataSource(login.url(), login.user(), login.password()).getConnection();
        } catch (MigrationException e) {
            throw e;
        } catch (RuntimeException e) {
            // Pools report a first connection that fails as an unchecked exception.
            throw new SQLException(e.getMessage(), e);
        }
    }

    private Database open(Connection connection) throws SQLException {
        String product = connection.getMetaData().getDatabaseProductName();
        return switch (product) {
            case "SQLite" -> new SqliteDatabase(connection, settings);
            case "PostgreSQL" -> new PostgresDatabase(connection, settings);
            case "MySQL", "MariaDB" -> new MySqlDatabase(connection, settings);
            default ->
                throw new MigrationException(
                        "The database " + product + " is not supported.",
                        "use SQLite, PostgreSQL, MySQL or MariaDB, or set migrations.enabled=false.");
        };
    }

    /** The DataSource's, with whatever the settings replace. */
    Login login() {
        Login login = Login.of(dataSource);
        if (settings.getUrl() != null) {
            login = login.withUrl(settings.getUrl());
        }
        if (login.url().isEmpty() && (settings.getUsername() != null || settings.getPassword() != null)) {
            throw new MigrationException(
                    "An account for migrating is set, but the DataSource does not tell its URL.",
                    "set migrations.url too.");
        }
        return new Login(
                login.url(),
                Objects.requireNonNullElse(settings.getUsername(), login.user()),
                Objects.requireNonNullElse(settings.getPassword(), login.password()));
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
