package dev.pawl.internal.source;

import static dev.pawl.internal.model.FindingCode.BAD_DIRECTIVE;
import static dev.pawl.internal.model.FindingCode.BAD_NAME;
import static dev.pawl.internal.model.FindingCode.MALFORMED_SQL;
import static dev.pawl.internal.model.FindingCode.UNREADABLE_FILE;
import static dev.pawl.internal.model.FindingCode.VERSION_GAP;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.Engine.SQLITE;
import static dev.pawl.support.FailureAssert.assertThatFailure;
import static dev.pawl.support.Fixtures.CITY;
import static dev.pawl.support.Fixtures.failureOf;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pawl.Migrator;
import dev.pawl.PendingMigration;
import dev.pawl.internal.model.Checksum;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.Processes;
import dev.pawl.support.TestDatabase;
import java.io.IOException;
import java.io.Writer;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.boot.test.system.CapturedOutput;

class FilesTest {

    static Stream<Arguments> waysToSave() {
        String crlf = CITY.replace("\n", "\r\n");
        return Stream.of(
                Arguments.of("001_city.sql", ("\uFEFF" + CITY).getBytes(UTF_8)),
                Arguments.of("001_city.sql", ("\uFEFF" + crlf).getBytes(UTF_16LE)),
                Arguments.of("001_city.sql", ("\uFEFF" + CITY).getBytes(UTF_16BE)),
                Arguments.of("001_city.sql", crlf.getBytes(UTF_8)),
                Arguments.of("001_city.sql", CITY.replace('\n', '\r').getBytes(UTF_8)),
                Arguments.of("001_CITY.SQL", CITY.getBytes(UTF_8)),
                Arguments.of("my folder/001 big city.sql", CITY.getBytes(UTF_8)));
    }

    @ParameterizedTest
    @MethodSource("waysToSave")
    void everyWayToSaveGivesTheSameResultAndChecksum(String name, byte[] bytes) {
        try (TestDatabase db = new TestDatabase(SQLITE)) {
            db.write(name, bytes).migrate();

            assertThat(db.query("SELECT name FROM city")).isEqualTo("İzmir\nÅre 🌲");
            assertThat(db.migrator().history().get(0).checksum()).isEqualTo(Checksum.of(CITY));
        }
    }

    @OnDatabases(SQLITE)
    void aCarriageReturnInAMixedFileIsData(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (s);\nINSERT INTO t VALUES ('a\r\nb');\n")
                .migrate();

        assertThat(db.query("SELECT hex(s) FROM t")).isEqualTo("610D0A62");
    }

    @OnDatabases(SQLITE)
    void utf16WithoutAMarkIsRefused(TestDatabase db) {
        assertThatFailure(db.write("001_t.sql", "SELECT 1;".getBytes(UTF_16LE)))
                .hasCodes(UNREADABLE_FILE)
                .atLines(1)
                .contains("NUL", "migrations.encoding");
    }

    @OnDatabases(SQLITE)
    void litterIsIgnoredAndNearMissesAreWarnedOf(TestDatabase db, CapturedOutput log) {
        for (String litter :
                List.of(".DS_Store", "._001_x.sql", "001_x.sql~", "#001_x.sql#", ".git/001_x.sql", "README.md")) {
            db.write(litter, new byte[] {0, -1});
        }
        db.write("001_x.sql", "").write("002_y.sql.txt", "").write("003_z.slq", "");

        assertThat(db.migrate()).containsExactly("001_x.sql");
        assertThat(log.getOut().lines().filter(line -> line.contains("WARN")))
                .satisfiesExactly(
                        line -> assertThat(line).contains("Ignoring 002_y.sql.txt"),
                        line -> assertThat(line).contains("Ignoring 003_z.slq"));
    }

    @OnDatabases(SQLITE)
    void oddNamesAndGapsAreWarningsUnlessStrict(TestDatabase db, CapturedOutput log) {
        db.write("001.sql", "").write("003_c.sql", "-- +migrate Up").write("20260101_date.sql", "-- +migrate Up");
        db.settings().setStrict(true);
        assertThatFailure(db)
                .hasCodes(BAD_NAME, VERSION_GAP, BAD_DIRECTIVE)
                .contains("Not named NNN_name.sql: 001.sql", "gap between 1 and 3.", "001.sql has no Up marker");

        db.settings().setStrict(false);
        assertThat(db.migrate()).hasSize(3);
        assertThat(log)
                .containsPattern("WARN.*Not named NNN_name.sql: 001.sql")
                .containsPattern("WARN.*gap between 1 and 3\\.");
    }

    @OnDatabases(SQLITE)
    void theDefaultLocationMayBeMissingButAConfiguredOneMayNot(TestDatabase db, CapturedOutput log) {
        assertThat(Migrator.builder(db.pool()).build().migrate()).isEmpty();
        assertThat(log).containsPattern("WARN.*Found no migrations in classpath:db/migration");

        assertThatThrownBy(Migrator.builder(db.pool())
                        .locations("classpath:db/migration")
                        .build()::migrate)
                .hasMessageContaining("classpath:db/migration is not a folder that exists");
        assertThat(Migrator.builder(db.pool())
                        .locations("optional:classpath:db/migration")
                        .build()
                        .migrate())
                .isEmpty();
    }

    @OnDatabases(SQLITE)
    void aLocationMayBeAPattern(TestDatabase db) {
        db.write("a/sql/001_a.sql", "").write("b/sql/002_b.sql", "").write("b/docs/003_no.sql", "");
        db.settings().setLocations(List.of("file:" + db.folder() + "/*/sql"));

        assertThat(db.migrate()).containsExactly("001_a.sql", "002_b.sql");
    }

    @OnDatabases(SQLITE)
    void aFileThatTwoLocationsReachCountsOnce(TestDatabase db) {
        db.write("more/001_t.sql", "")
                .settings()
                .setLocations(List.of("file:" + db.folder(), "file:" + db.folder() + "/more/"));

        assertThat(db.migrate()).hasSize(1);
    }

    @OnDatabases(SQLITE)
    void findsFilesInEveryJarOnTheClassPath(TestDatabase db) throws IOException {
        URL[] jars = {
            jar(db.home().resolve("one app.jar"), "001_cafe\u0301 +1.sql", "mysql/002_no.sql", ".hidden/009_no.sql"),
            jar(db.home().resolve("two.jar"), "sqlite/002_yes.sql")
        };
        try (URLClassLoader loader = new URLClassLoader(jars, null)) {
            assertThat(Migrator.builder(db.pool()).classLoader(loader).build().migrate())
                    .extracting(PendingMigration::script)
                    .containsExactly("001_café +1.sql", "sqlite/002_yes.sql");
        }
    }

    private static URL jar(Path path, String... scripts) throws IOException {
        try (JarOutputStream jar = new JarOutputStream(Files.newOutputStream(path))) {
            jar.putNextEntry(new JarEntry("db/"));
            jar.putNextEntry(new JarEntry("db/migration/"));
            for (String script : scripts) {
                jar.putNextEntry(new JarEntry("db/migration/" + script));
                jar.write("SELECT 1;".getBytes(UTF_8));
            }
        }
        return path.toUri().toURL();
    }

    @OnDatabases({SQLITE, POSTGRESQL})
    void aScriptFarLargerThanTheHeapIsStreamed(TestDatabase db) throws IOException {
        int megabytes = Integer.getInteger("pawl.largeScriptMegabytes", 80);
        boolean copy = db.engine() == POSTGRESQL;
        String text = "x".repeat(1000);
        try (Writer script = Files.newBufferedWriter(db.folder().resolve("001_big.sql"))) {
            script.write("CREATE TABLE big (n INT, s TEXT);\n" + (copy ? "COPY big FROM stdin;\n" : ""));
            for (int i = 0; i < megabytes * 1000; i++) {
                script.write(copy ? i + "\t" + text + "\n" : "INSERT INTO big VALUES (" + i + ", '" + text + "');\n");
            }
        }

        Processes.Child process = db.startProcess(List.of("-Xmx64m"));

        assertThat(process.exitCode()).as(process::output).isZero();
        assertThat(db.query("SELECT count(*) FROM big")).isEqualTo(megabytes + "000");
    }

    @OnDatabases(SQLITE)
    void aStatementMayHave64MegabytesAndNoMore(TestDatabase db) {
        int limit = 64 * 1024 * 1024;
        db.write("001_big.sql", "\nCREATE TABLE t AS SELECT '" + "x".repeat(limit + 2048) + "' s;");
        assertThatFailure(db)
                .hasCodes(MALFORMED_SQL)
                .inFiles("001_big.sql")
                .atLines(2)
                .contains("longer than 64 MB");
        Processes.Child small = db.startProcess(List.of("-Xmx64m"));
        assertThat(small.exitCode()).isOne();
        assertThat(small.output()).contains("001_big.sql is refused at line 2", "does not fit in the heap");

        db.write("001_big.sql", "CREATE TABLE t AS SELECT length('" + "x".repeat(limit - 40) + "') n;")
                .migrate();
        assertThat(db.query("SELECT n FROM t")).isEqualTo("" + (limit - 40));
    }

    @OnDatabases(SQLITE)
    void aTypographicQuoteThatLeavesAStringOpenIsNamed(TestDatabase db) {
        assertThat(failureOf(db, "SELECT 1;\nSELECT ('a’);\nSELECT ('b');"))
                .contains("unterminated string", "Line 2 has U+2019, a typographic quote");
        assertThat(failureOf(db, "SELECT 'it’s;"))
                .contains("unterminated string")
                .doesNotContain("U+");
    }
}
