package dev.pawl.support;

import java.util.StringJoiner;

/** Migrations of which no statement may run twice or not at all, and a picture of their result. */
public final class Workload {

    private Workload() {}

    /** Writes two files for each round: one atomic, and one in several segments. */
    public static TestDatabase write(TestDatabase db, int rounds) {
        db.write("1_ledger.sql", "CREATE TABLE ledger (entry VARCHAR(20), amount INT);");
        for (int round = 1; round <= rounds; round++) {
            db.write(
                    2 * round + "_data.sql",
                    "INSERT INTO ledger VALUES ('a#', 1); UPDATE ledger SET amount = amount + 1;"
                            .replace("#", "" + round));
            String script = "INSERT INTO ledger VALUES ('b#', 1); CREATE TABLE t# (n INT);" + middle(db.engine())
                    + "INSERT INTO t# (n) VALUES (#);";
            db.write(2 * round + 1 + "_mixed.sql", script.replace("#", "" + round));
        }
        return db;
    }

    private static String middle(Engine engine) {
        return switch (engine) {
            case H2 -> "ALTER TABLE t# ADD m INT; CREATE INDEX ON t# (n);";
            case SQLITE -> "VACUUM; ALTER TABLE t# ADD m INT; COMMIT;";
            case POSTGRESQL ->
                "CREATE INDEX CONCURRENTLY ON t# (n); CREATE INDEX old# ON t# (n); DROP INDEX CONCURRENTLY old#;";
            default -> """
                    ALTER TABLE t# ADD m INT, ADD INDEX (n); CREATE VIEW v# AS SELECT n FROM t#;
                    CREATE TRIGGER g# BEFORE INSERT ON t# FOR EACH ROW SET NEW.m = 5; CREATE PROCEDURE p#() DO 1;
                    RENAME TABLE v# TO w#; DROP VIEW w#;
                    """;
        };
    }

    /** The schema, the rows and the history's versions. */
    public static String picture(TestDatabase db) {
        String schema = switch (db.engine()) {
            case H2 ->
                "SELECT table_name, column_name FROM information_schema.columns WHERE table_schema = 'PUBLIC' UNION ALL"
                        + " SELECT table_name, column_name FROM information_schema.index_columns ORDER BY 1, 2";
            case SQLITE -> "SELECT sql FROM sqlite_master ORDER BY name";
            case POSTGRESQL ->
                "SELECT relname, relnatts, indisvalid FROM pg_class LEFT JOIN pg_index ON indexrelid = oid"
                        + " WHERE relnamespace = 'public'::regnamespace ORDER BY 1";
            default -> """
                            SELECT table_name, column_name FROM information_schema.columns
                              WHERE table_schema = DATABASE()
                            UNION ALL SELECT table_name, index_name FROM information_schema.statistics
                              WHERE table_schema = DATABASE()
                            UNION ALL SELECT trigger_name, '' FROM information_schema.triggers
                              WHERE trigger_schema = DATABASE()
                            UNION ALL SELECT routine_name, '' FROM information_schema.routines
                              WHERE routine_schema = DATABASE() ORDER BY 1, 2""";
        };
        StringJoiner picture = new StringJoiner("\n").add(db.query(schema)).add(db.history());
        for (String table : db.tables().split(" ")) {
            picture.add(table + " " + db.query("SELECT * FROM " + table + " ORDER BY 1"));
        }
        return picture.toString();
    }

    public static String undisturbed(Engine engine, int rounds) {
        try (TestDatabase db = new TestDatabase(engine)) {
            write(db, rounds).migrate();
            return picture(db);
        }
    }
}
