package dev.pawl.internal.command;

import dev.pawl.internal.dialect.Dialect;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.vendor.h2.H2Dialect;
import dev.pawl.internal.vendor.mysql.MySqlDialect;
import dev.pawl.internal.vendor.postgresql.PostgresDialect;
import dev.pawl.internal.vendor.sqlite.SqliteDialect;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** The one list of the databases that Pawl supports. */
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

    public static List<String> loggersThatQuoteValues() {
        return ALL.stream()
                .flatMap(each -> each.loggersThatQuoteValues().stream())
                .toList();
    }

    static Dialect of(Connection connection) throws SQLException {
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
