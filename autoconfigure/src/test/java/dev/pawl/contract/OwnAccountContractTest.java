package dev.pawl.contract;

import static dev.pawl.internal.model.FindingCode.DATABASE_ERROR;
import static dev.pawl.support.Accounts.assertCreatesThePoolsSchema;
import static dev.pawl.support.Engine.H2;
import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.FailureAssert.assertThatFailure;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.pawl.support.Engine;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;

/** Migrating on a connection that is not the pool's. */
class OwnAccountContractTest {

    private static String shop(TestDatabase db) {
        if (!db.engine().isMySqlFamily()) {
            return db.engine() == H2 ? "SHOP" : "shop";
        }
        db.finallyExecute("DROP DATABASE IF EXISTS " + db.name() + "_shop");
        return db.name() + "_shop";
    }

    @OnDatabases({POSTGRESQL, MARIADB, H2})
    void aMigrationMayCreateThePoolsSchema(TestDatabase db) {
        String shop = shop(db);
        if (db.engine().isMySqlFamily()) {
            db.pool().setCatalog(shop);
        } else {
            db.pool().setSchema(shop);
        }
        assertCreatesThePoolsSchema(db, shop);
    }

    @OnDatabases({POSTGRESQL, MARIADB, H2})
    void aMigrationMayCreateTheSchemaThatInitSqlSelects(TestDatabase db) {
        String shop = shop(db);
        db.pool()
                .setConnectionInitSql(
                        switch (db.engine()) {
                            case POSTGRESQL -> "SET search_path=shop,public";
                            case H2 -> "SET SCHEMA shop";
                            default -> "USE " + shop;
                        });
        assertCreatesThePoolsSchema(db, shop);
    }

    @OnDatabases({POSTGRESQL, MARIADB})
    void migratesThroughAnotherAccountAndClosesItsConnection(TestDatabase db) {
        String user = db.name() + "_owner";
        boolean postgres = db.engine() == POSTGRESQL;
        db.execute(
                "CREATE USER " + user + (postgres ? " PASSWORD" : " IDENTIFIED BY") + " 'open-sesame'",
                "GRANT ALL ON " + (postgres ? "SCHEMA public" : db.name() + ".*") + " TO " + user);
        db.finallyExecute("DROP USER " + user);
        db.settings().setUsername(user);
        db.settings().setPassword("open-sesame");

        db.write("001_t.sql", (postgres ? "" : "SET @a = 1;") + "CREATE TABLE t AS SELECT CURRENT_USER AS who;")
                .migrate();

        assertThat(db.query("SELECT who FROM t")).startsWith(user);
        String sessions = postgres ? "pg_stat_activity WHERE usename" : "information_schema.processlist WHERE user";
        await().until(() -> db.query("SELECT count(*) FROM " + sessions + " = '" + user + "'")
                .equals("0"));

        db.settings().setUrl(db.url().replace("jdbc:", "jdbc:no-driver:") + "&password=open-sesame");
        assertThatFailure(db).hasCodes(DATABASE_ERROR).doesNotContain("sesame");
    }

    @OnDatabases({Engine.POSTGRESQL, Engine.MARIADB})
    void validateNeedsOnlyTheRightToRead(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (n INT);").migrate();
        String reader = db.name() + "_reader";
        db.execute(
                "CREATE USER " + reader + (db.engine().isMySqlFamily() ? " IDENTIFIED BY" : " PASSWORD") + " 'reading'",
                "GRANT SELECT ON schema_migrations TO " + reader);
        db.finallyExecute("DROP USER " + reader);
        db.settings().setUsername(reader);
        db.settings().setPassword("reading");

        db.migrator().validate();
        assertThatThrownBy(db.write("002_x.sql", "").migrator()::validate).hasMessageContaining("Pending: 002_x.sql");
    }
}
