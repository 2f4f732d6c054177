package dev.pawl.contract;

import static dev.pawl.support.SessionLeaks.assertNothingLeaks;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.Migrator;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.sql.Connection;
import java.sql.SQLException;
import javax.sql.DataSource;
import org.springframework.jdbc.datasource.AbstractDataSource;

class SessionsContractTest {

    @OnDatabases
    void nothingReachesTheHistoryTheNextFileOrTheApplication(TestDatabase db) {
        assertNothingLeaks(db);
    }

    @OnDatabases
    void norDoesItWithAutocommitOff(TestDatabase db) throws SQLException {
        db.pool().setAutoCommit(false);

        assertNothingLeaks(db);

        assertThat(db.query("SELECT count(*) FROM seen")).isEqualTo("1");
        try (Connection connection = db.pool().getConnection()) {
            assertThat(connection.getAutoCommit()).isFalse();
        }
    }

    @OnDatabases
    void aDataSourceThatCannotBeUnwrappedIsMigrated(TestDatabase db) {
        DataSource opaque = new AbstractDataSource() {
            @Override
            public Connection getConnection() throws SQLException {
                return db.pool().getConnection();
            }

            @Override
            public Connection getConnection(String username, String password) {
                throw new UnsupportedOperationException();
            }

            @Override
            public <T> T unwrap(Class<T> type) {
                throw new UnsupportedOperationException();
            }
        };
        db.write("1_a.sql", "CREATE TABLE a (n INT); INSERT INTO a VALUES (7);");

        Migrator.builder(opaque).settings(db.settings()).build().migrate();

        assertThat(db.query("SELECT n FROM a")).isEqualTo("7");
    }
}
