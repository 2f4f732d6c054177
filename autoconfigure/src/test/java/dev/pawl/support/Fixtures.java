package dev.pawl.support;

import static dev.pawl.support.Engine.SQLITE;

import java.util.List;

/** Small migrations that tests in several packages start from. */
public final class Fixtures {

    public static final String CITY = """
            -- +migrate Up
            CREATE TABLE city (name VARCHAR(40));
            insert into city VALUES ('İzmir
            Åre 🌲');
            """;

    public static final String TEXT_TABLE = "CREATE TABLE t (s TEXT);";

    public static final String SNAPSHOT = "-- +migrate Snapshot: 003\nCREATE TABLE t (a INT, b INT, c INT);";

    private Fixtures() {}

    public static TestDatabase withTable(TestDatabase db) {
        return db.write("001_t.sql", "CREATE TABLE t (n INT);");
    }

    public static TestDatabase withKeyedTable(TestDatabase db) {
        return db.write("001_t.sql", "CREATE TABLE t (n INT PRIMARY KEY);");
    }

    public static TestDatabase withRow(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (n INT); INSERT INTO t VALUES (1);")
                .migrate();
        return db;
    }

    public static String rows(TestDatabase db) {
        return db.query("SELECT n FROM t ORDER BY n");
    }

    public static String add(int number) {
        return "INSERT INTO t VALUES (" + number + ");";
    }

    public static String add(String text) {
        return "INSERT INTO t VALUES ('" + text + "');";
    }

    public static TestDatabase chain(TestDatabase db) {
        return db.write("001_t.sql", "CREATE TABLE t (a INT);")
                .write("002_b.sql", "ALTER TABLE t ADD b INT;")
                .write("003_c.sql", "ALTER TABLE t ADD c INT;");
    }

    public static TestDatabase withStatuses(TestDatabase db) {
        db.settings().setAppendOnlyTables(List.of("status"));
        return db.write("001_status.sql", """
                CREATE TABLE status (id INT PRIMARY KEY, name VARCHAR(20));
                INSERT INTO status VALUES (1, 'sent'), (2, 'accepted');
                """);
    }

    /** Removes the rows for good, but for their copies. */
    public static String emptying(TestDatabase db) {
        String deferred = db.engine().isMySqlFamily() ? "" : " DEFERRABLE INITIALLY DEFERRED";
        db.write("001_t.sql", """
                CREATE TABLE parent (id INT PRIMARY KEY);
                CREATE TABLE child (id INT, FOREIGN KEY (id) REFERENCES parent (id)%s);
                INSERT INTO parent VALUES (1); INSERT INTO child VALUES (1);
                """.formatted(deferred)).migrate();
        return """
                CREATE TEMPORARY TABLE parents AS SELECT * FROM parent;
                CREATE TEMPORARY TABLE children AS SELECT * FROM child;
                BEGIN; DELETE FROM child; DELETE FROM parent; COMMIT;
                """;
    }

    public static TestDatabase enforcing(TestDatabase db) {
        return db.engine() == SQLITE ? db.withUrlParameter("foreign_keys=true") : db;
    }

    public static String failureOf(TestDatabase db, String sql) {
        return db.write("002_x.sql", sql).failure();
    }
}
