package dev.pawl.database;

import dev.pawl.migration.MigrationException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Objects;
import java.util.regex.Pattern;
import javax.sql.DataSource;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.datasource.DataSourceUtils;

/** Keeps a connection that is not the pool's from beginning a history where the application does not look. */
final class SchemaCheck {

    private final Database database;
    private final Connection own;

    SchemaCheck(Database database) {
        this.database = database;
        this.own = database.jdbc().connection();
    }

    /** Where unqualified names lead: the schema, or without schemas the catalog. Empty if there is none. */
    static String schemaOf(Connection connection) throws SQLException {
        String name = connection.getMetaData().supportsSchemasInTableDefinitions()
                ? connection.getSchema()
                : connection.getCatalog();
        return Objects.requireNonNullElse(name, "");
    }

    /** Earlier releases kept the history in the schema that the account has without the pool's set-up. */
    void refuseHistoryLeftIn(String schema) throws SQLException {
        if (!schema.isEmpty()
                && database.jdbc()
                        .exists(
                                "SELECT 1 FROM INFORMATION_SCHEMA.COLUMNS"
                                        + " WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ? AND LOWER(COLUMN_NAME) = ?",
                                schema,
                                database.historyTable(),
                                History.TELLTALE_COLUMN)) {
            throw new MigrationException(
                    "The pool's schema, " + database.schema() + ", has no history, but the default schema of the"
                            + " account for migrating, " + schema + ", has one. Nothing was written.",
                    "if that history is this application's, set migrations.schema=" + schema + ". If it is another's,"
                            + " set migrations.schema=" + database.schema() + ".");
        }
    }

    /** @param otherUrl null at the pool's URL. Another may mean another database, or name a schema on purpose. */
    void refuseOtherThanPools(DataSource dataSource, @Nullable String otherUrl) throws SQLException {
        String ours = schemaOf(own);
        if (ours.isEmpty() || (otherUrl != null && names(otherUrl, ours))) {
            return;
        }
        String pools = poolsSchema(dataSource, otherUrl == null ? null : own.getCatalog());
        if (!pools.isEmpty() && !pools.equals(ours)) {
            throw new MigrationException(
                    "The connection for migrating is in the schema " + ours + ", but the application's connections are"
                            + " in " + pools + ". Nothing was written.",
                    "set migrations.schema to the one that is to be migrated, such as migrations.schema=" + pools
                            + ".");
        }
    }

    private static boolean names(String url, String schema) {
        return Pattern.compile("(?i)(=|%3D)" + Pattern.quote(schema) + "(?!\\w)")
                .matcher(url)
                .find();
    }

    /** Empty if it cannot be known, or if a catalog is given and the pool is in another. */
    private static String poolsSchema(DataSource dataSource, @Nullable String catalog) {
        try {
            Connection pooled = dataSource.getConnection();
            try {
                String schema = catalog == null || catalog.equals(pooled.getCatalog()) ? schemaOf(pooled) : "";
                if (!pooled.getAutoCommit()) {
                    pooled.rollback();
                }
                return schema;
            } finally {
                DataSourceUtils.doCloseConnection(pooled, dataSource);
            }
        } catch (SQLException | RuntimeException e) {
            // The migrations may be what creates the application's account.
            LogFactory.getLog(SchemaCheck.class)
                    .info("The DataSource cannot connect yet, so its schema is not compared");
            return "";
        }
    }
}
