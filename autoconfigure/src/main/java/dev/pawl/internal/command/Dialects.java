package dev.pawl.internal.command;

import dev.pawl.internal.dialect.Database;
import dev.pawl.internal.dialect.Dialect;
import dev.pawl.internal.jdbc.Connector;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.Findings;
import dev.pawl.internal.model.MigratorConfig;
import dev.pawl.internal.vendor.h2.H2Dialect;
import dev.pawl.internal.vendor.mysql.MySqlDialect;
import dev.pawl.internal.vendor.postgresql.PostgresDialect;
import dev.pawl.internal.vendor.sqlite.SqliteDialect;
import dev.pawl.migration.MigrationException;
import java.io.UncheckedIOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The one list of the databases that Pawl supports, and the way from a connector to one of them. */
public final class Dialects {

    public static final List<Dialect> ALL =
            List.of(new SqliteDialect(), new PostgresDialect(), new MySqlDialect(), new H2Dialect());

    /** Those whose database is one file, for messages. */
    public static final String IN_FILES = "SQLite";

    private Dialects() {}

    public static Set<String> vendorFolders() {
        Set<String> folders = new HashSet<>();
        for (Dialect dialect : ALL) {
            for (String product : dialect.products()) {
                folders.add(product.toLowerCase(Locale.ROOT));
            }
        }
        return folders;
    }

    /** Does the work on one connection, and reports any failure as a {@link MigrationException}. */
    public static <T> T connect(Connector connector, Database.Task<T> work) {
        MigratorConfig config = connector.config();
        String url = Objects.requireNonNullElse(config.url(), connector.pool().url());
        for (Dialect dialect : ALL) {
            dialect.beforeConnecting(url);
        }
        try (Connection connection = connector.open();
                Database database = of(connection).open(connection, connector)) {
            connector.checkSchema(database.jdbc, database.schema(), () -> database.hasTable(database.historyTable()));
            return work.on(database);
        } catch (SQLException e) {
            SQLException safe = config.secrets().and(config.password()).hideIn(e);
            throw withInheritance(unusable(safe.getMessage(), safe, config), connector);
        } catch (MigrationException e) {
            throw withInheritance(e, connector);
        } catch (UncheckedIOException e) {
            throw FindingCode.UNREADABLE_FILE.failure(
                    "A file cannot be read: " + e.getCause(), "check it and start again.", e);
        }
    }

    static MigrationException unusable(@Nullable String reason, SQLException cause, MigratorConfig config) {
        return FindingCode.DATABASE_ERROR.failure(
                "Pawl could not use the database: " + reason,
                "check that it can be reached, and that the account may create, read and write the table "
                        + config.table() + ". Then start again.",
                cause);
    }

    /** What the database answered may be owed to a setting that was meant for the application's queries. */
    private static MigrationException withInheritance(MigrationException failure, Connector connector) {
        boolean mayBeOwed = !connector.inheritance().isEmpty() && failure.getCause() instanceof SQLException;
        return mayBeOwed ? Findings.between("", failure, "\n\n" + connector.inheritance()) : failure;
    }

    private static Dialect of(Connection connection) throws SQLException {
        String product = connection.getMetaData().getDatabaseProductName();
        List<String> known = new ArrayList<>();
        for (Dialect dialect : ALL) {
            if (dialect.products().contains(product)) {
                return dialect;
            }
            known.addAll(dialect.products());
        }
        String last = known.remove(known.size() - 1);
        throw FindingCode.UNSUPPORTED_DATABASE.failure(
                "The database " + product + " is not supported.",
                "use " + String.join(", ", known) + " or " + last + ", or set {migrations}.enabled=false.");
    }
}
