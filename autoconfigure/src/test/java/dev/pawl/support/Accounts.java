package dev.pawl.support;

import static dev.pawl.support.Engine.H2;
import static dev.pawl.support.Engine.POSTGRESQL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.internal.jdbc.Login;
import dev.pawl.internal.jdbc.PoolSettings;

/** Has Pawl migrate on a connection that is not the pool's. */
public final class Accounts {

    private Accounts() {}

    public static void migrateOutsideThePool(TestDatabase db) {
        if (db.engine() == H2) {
            db.settings().setUrl(db.url());
        } else {
            db.settings().setUsername(new PoolSettings(db.pool()).login().user());
        }
    }

    /** Gives the pool a new account, and leaves the old one for migrating. */
    public static String withApplicationAccount(TestDatabase db) {
        Login admin = new PoolSettings(db.pool()).login();
        String app = db.name() + "_app";
        db.execute("CREATE USER " + app + (db.engine() == POSTGRESQL ? " PASSWORD" : " IDENTIFIED BY") + " 'reading'");
        db.finallyExecute("DROP USER " + app);
        db.settings().setUsername(admin.user());
        db.settings().setPassword(admin.password());
        db.pool().setJdbcUrl(admin.url());
        db.pool().setUsername(app);
        db.pool().setPassword("reading");
        return app;
    }

    /** Names without a schema lead to the account's own at every start. */
    public static void assertCreatesThePoolsSchema(TestDatabase db, String shop) {
        migrateOutsideThePool(db);
        db.write("001_shop.sql", """
                CREATE SCHEMA %1$s; CREATE TABLE %1$s.t AS SELECT 7 n; CREATE TABLE first (n INT);
                """.formatted(shop)).migrate();

        assertThat(db.migrate()).isEmpty();
        assertThat(db.write("002_more.sql", "CREATE TABLE later (n INT);").migrate())
                .containsExactly("002_more.sql");
        assertThat(db.tables()).isEqualTo("first later");
        assertThat(db.queryPool("SELECT n FROM t")).isEqualTo("7");
        assertThat(db.migrator().status().applied()).isEqualTo(2);
    }
}
