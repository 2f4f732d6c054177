package dev.pawl.internal.source;

import static dev.pawl.support.Engine.SQLITE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pawl.Migrator;
import dev.pawl.PendingMigration;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.springframework.boot.test.system.CapturedOutput;

class ClassPathTest {

    private static final String TABLE = "CREATE TABLE t (n);";

    /** A name that ends in a slash is a folder's entry. */
    private static URL jar(TestDatabase db, String name, Map<String, String> entries) throws IOException {
        Path jar = db.home().resolve(name);
        try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(jar))) {
            for (Map.Entry<String, String> entry : entries.entrySet()) {
                out.putNextEntry(new ZipEntry(entry.getKey()));
                out.write(entry.getValue().getBytes(UTF_8));
            }
        }
        return jar.toUri().toURL();
    }

    private static Migrator migrator(TestDatabase db, String location, URL... jars) {
        return db.builder()
                .locations(location)
                .classLoader(new URLClassLoader(jars, null))
                .build();
    }

    @OnDatabases(SQLITE)
    void oneFileInTwoJarsCountsOnceUnlessTheyDiffer(TestDatabase db) throws IOException {
        URL one =
                jar(db, "one.jar", Map.of("db/", "", "db/V1__t.sql", TABLE, "db/R__r.sql", "INSERT INTO t VALUES (1)"));
        URL copy = jar(
                db, "copy.jar", Map.of("db/", "", "db/V1__t.sql", TABLE, "db/R__r.sql", "INSERT INTO t VALUES (1)"));
        URL other = jar(db, "other.jar", Map.of("db/", "", "db/V1__t.sql", TABLE + TABLE));

        assertThatThrownBy(migrator(db, "classpath:db", one, other)::migrate)
                .hasMessageContainingAll("one.jar", "other.jar")
                .hasMessageNotContaining("becomes");
        assertThat(migrator(db, "classpath:db", one, copy).migrate()).hasSize(2);
    }

    @OnDatabases(SQLITE)
    void aJarWithoutFolderEntriesIsRead(TestDatabase db) throws IOException {
        URL jar = jar(
                db,
                "flat one.jar",
                Map.of(
                        "db/sqlite/V1__a #1.sql",
                        TABLE,
                        "db/sqlite/more/V2__b.sql",
                        "",
                        "db/sqlite2/V3__c.sql",
                        "oops"));

        for (String location :
                List.of("classpath:db/sqlite", "optional:classpath:/db/{vendor}/", "classpath*:d*/sqlite")) {
            assertThat(migrator(db, location, jar).migrate())
                    .as(location)
                    .extracting(PendingMigration::script)
                    .containsExactly("V1__a #1.sql", "more/V2__b.sql");
            db.empty();
        }
    }

    @OnDatabases(SQLITE)
    void aPatternMatchesFoldersOrFilesInAJar(TestDatabase db) throws IOException {
        URL jar = jar(db, "one.jar", Map.of("db/", "", "db/a/", "", "db/a/V1__t.sql", TABLE, "db/V2__stray.txt", ""));

        for (String location : List.of("classpath:db/*", "classpath:db/*/V*.sql")) {
            assertThat(migrator(db, location, jar).migrate())
                    .as(location)
                    .extracting(PendingMigration::script)
                    .containsExactly("V1__t.sql");
            db.empty();
        }
    }

    @OnDatabases(SQLITE)
    void flywaysFilesInAFolderForAnotherDatabaseAreWarnedOfUnlessThisOneHasAFolder(
            TestDatabase db, CapturedOutput log) {
        db.write("mysql/V1__t.sql", TABLE).write("sqlite/V1__t.sql", TABLE).migrate();
        assertThat(log.getOut()).doesNotContain("Flyway would run them");

        db.empty();
        db.delete("sqlite/V1__t.sql");
        assertThat(db.migrate()).isEmpty();
        assertThat(log.getOut()).contains("such as mysql/V1__t.sql");

        assertThat(migrator(db, "filesystem:" + db.folder() + "/mysql").migrate())
                .hasSize(1);
    }
}
