package dev.pawl;

import static dev.pawl.support.Engine.H2;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.Engine.SQLITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;

/** A character that only looks right is named where it can be the cause, and nowhere else. */
class LookalikesTest {

    private static String failureOf(TestDatabase db, String sql) {
        return db.write("002_x.sql", sql).failure();
    }

    @OnDatabases(POSTGRESQL)
    void aRoutinesBodyIsCodeButOtherStringsAreNot(TestDatabase db) {
        String body = "$f$\nBEGIN\n\u00A0\u00A0RETURN;\nEND $f$;";
        assertThat(failureOf(db, "CREATE FUNCTION f() RETURNS void LANGUAGE plpgsql AS " + body))
                .contains("Line 3 has U+00A0");
        assertThat(failureOf(db, "DO " + body)).contains("Line 3 has U+00A0");
        assertThat(failureOf(db, "SELECT nothing, $$a\u00A0b$$;")).doesNotContain("U+");
        assertThat(failureOf(db, "DO $$ BEGIN oops '\u00A0'; END $$;")).doesNotContain("U+");
        assertThat(failureOf(db, "SELECT 1 / 0 AS a\u00A0b;")).doesNotContain("U+");
    }

    @OnDatabases(SQLITE)
    void aTypographicQuoteThatLeavesAStringOpenIsNamed(TestDatabase db) {
        assertThat(failureOf(db, "SELECT 1;\nSELECT ('a’);\nSELECT ('b');"))
                .contains("unterminated string", "Line 2 has U+2019, a typographic quote");
        assertThat(failureOf(db, "SELECT 'it’s;"))
                .contains("unterminated string")
                .doesNotContain("U+");
    }

    @OnDatabases(H2)
    void h2TakesANoBreakSpaceForASpace(TestDatabase db) {
        db.write("001_t.sql", "CREATE\u00A0TABLE t (n INT PRIMARY KEY);").migrate();

        assertThat(failureOf(db, "INSERT INTO t\u00A0VALUES (1), (1);")).doesNotContain("U+");
        assertThat(failureOf(db, "INSERT INTO nowhere\u00A0VALUES (1);")).doesNotContain("U+");
    }
}
