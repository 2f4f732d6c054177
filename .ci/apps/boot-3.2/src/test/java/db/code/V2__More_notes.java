package db.code;

import java.sql.SQLException;
import java.sql.Statement;
import org.flywaydb.core.api.migration.BaseJavaMigration;
import org.flywaydb.core.api.migration.Context;

/** Written for Flyway, which reads the version from the name of the class. */
@SuppressWarnings("checkstyle:TypeName")
public class V2__More_notes extends BaseJavaMigration {

    @Override
    public void migrate(Context context) throws SQLException {
        try (Statement statement = context.getConnection().createStatement()) {
            String id = context.getConfiguration().getPlaceholders().get("id");
            statement.execute("INSERT INTO note VALUES (" + id + ")");
        }
    }
}
