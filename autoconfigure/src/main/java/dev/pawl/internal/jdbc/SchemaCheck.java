package dev.pawl.internal.jdbc;

import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.HistoryRow;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/** Keeps a connection that is not the pool's from beginning a history where the application does not look. */
record SchemaCheck(Jdbc jdbc, String ownSchema, String table) {

    /** Where unqualified names lead: the schema, or without schemas the catalog. Empty if there is none. */
    static String schemaOf(Connection connection) throws SQLException {
        String name = connection.getMetaData().supportsSchemasInTableDefinitions()
                ? connection.getSchema()
                : connection.getCatalog();
        return Objects.requireNonNullElse(name, "");
    }

    static void select(Connection connection, String schema) throws SQLException {
        if (connection.getMetaData().supportsSchemasInTableDefinitions()) {
            connection.setSchema(schema);
        } else {
            connection.setCatalog(schema);
        }
    }

    static boolean hasHistory(Jdbc jdbc, String schema, String table) throws SQLException {
        String query = "SELECT 1 FROM INFORMATION_SCHEMA.COLUMNS"
                + " WHERE TABLE_SCHEMA = ? AND TABLE_NAME IN (?, UPPER(?)) AND LOWER(COLUMN_NAME) = ?";
        return !schema.isEmpty() && jdbc.exists(query, schema, table, table, HistoryRow.TELLTALE_COLUMN);
    }

    /** For a schema that the connection cannot go back to, as when the pool's init SQL has changed its role. */
    void refuseHistoryLeftIn(String schema) throws SQLException {
        if (!schema.equals(ownSchema) && hasHistory(jdbc, schema, table)) {
            throw FindingCode.BAD_CONFIGURATION.failure(
                    "The pool's schema, " + ownSchema + ", has no history, but the default schema of the"
                            + " account for migrating, " + schema + ", has one. Nothing was written.",
                    "if that history is this application's, set {migrations}.schema=" + schema + ". If it is another's,"
                            + " set {migrations}.schema=" + ownSchema + ".");
        }
    }

    /** @param otherUrl null at the pool's URL. Another may mean another database, or name a schema on purpose. */
    void refuseOtherThanPools(Connector pooled, PoolSetUp setUp, @Nullable String otherUrl) throws SQLException {
        String ours = schemaOf(jdbc.connection);
        if (ours.isEmpty() || (otherUrl != null && names(otherUrl, ours))) {
            return;
        }
        String pools = poolsSchema(pooled, setUp, otherUrl == null ? null : jdbc.connection.getCatalog());
        // Another replica may have begun meanwhile, and created the pool's schema.
        if (!pools.isEmpty() && !pools.equals(ours) && !hasHistory(jdbc, ownSchema, table)) {
            throw FindingCode.BAD_CONFIGURATION.failure(
                    "The connection for migrating is in the schema " + ours + ", but the application's connections are"
                            + " in " + pools + ". Nothing was written.",
                    "set {migrations}.schema to the one that is to be migrated, such as {migrations}.schema=" + pools
                            + ".");
        }
    }

    /** The pool's schema may be one that a migration creates, or one that somebody forgot to. */
    void warnUnlessIn(String poolsSchema) throws SQLException {
        String ours = Objects.requireNonNullElse(jdbc.connection.getSchema(), "");
        if (!poolsSchema.isEmpty() && !ours.isEmpty() && !poolsSchema.equalsIgnoreCase(ours)) {
            LogFactory.getLog(SchemaCheck.class)
                    .warn("The pool's schema, " + poolsSchema + ", does not exist, so the history and tables that name"
                            + " no schema go to " + ours + ". Unless a migration creates it, set migrations.schema="
                            + poolsSchema);
        }
    }

    /** Init SQL for migrating that names the connection's schema has led there on purpose. */
    static boolean isChosenBy(List<String> initSqls, String schema) {
        return Pattern.compile("(?i)(?<!\\w)" + Pattern.quote(schema) + "(?![\\w.])")
                .matcher(String.join("\n", initSqls))
                .find();
    }

    private static boolean names(String url, String schema) {
        return Pattern.compile("(?i)(=|%3D)" + Pattern.quote(schema) + "(?!\\w)")
                .matcher(url)
                .find();
    }

    /**
     * Empty if it cannot be known, or if a catalog is given and the pool is in another. The pool itself is not asked,
     * since the connections that it opened now would miss the grants and defaults that the migrations set up.
     */
    private static String poolsSchema(Connector pooled, PoolSetUp setUp, @Nullable String catalog) {
        try (Connection likePools = pooled.openOutsidePool()) {
            likePools.setAutoCommit(true);
            setUp.applyTo(likePools);
            return catalog == null || catalog.equals(likePools.getCatalog()) ? schemaOf(likePools) : "";
        } catch (SQLException | RuntimeException e) {
            // The migrations may be what creates the application's account.
            LogFactory.getLog(SchemaCheck.class)
                    .info("Pawl cannot connect as the DataSource would, so its schema is not compared");
            return "";
        }
    }
}
