package dev.pawl.autoconfigure;

import static dev.pawl.support.Engine.H2;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.Engine.SQLITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.Migrator;
import dev.pawl.internal.sql.Classifier;
import dev.pawl.support.FlywayCode;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.beans.PropertyDescriptor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.BeanUtils;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.flyway.FlywayAutoConfiguration;
import org.springframework.boot.autoconfigure.flyway.FlywayProperties;
import org.springframework.boot.autoconfigure.jdbc.DataSourceAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;

/** The same keys go to Boot's own set-up of Flyway and to Pawl. */
class FlywayKeysTest {

    private static final String ADD = "UPDATE pot SET n = n + 1;";

    private static ApplicationContextRunner with(Class<?> tool, TestDatabase db, String... keys) {
        return new ApplicationContextRunner()
                .withConfiguration(AutoConfigurations.of(DataSourceAutoConfiguration.class, tool))
                .withPropertyValues(
                        "spring.datasource.url=" + db.url(),
                        "spring.datasource.username=",
                        "spring.flyway.locations=filesystem:" + db.folder())
                .withPropertyValues(
                        Stream.of(keys).map(key -> "spring.flyway." + key).toArray(String[]::new));
    }

    private static boolean starts(Class<?> tool, TestDatabase db, String... keys) {
        AtomicBoolean started = new AtomicBoolean();
        with(tool, db, keys).run(context -> started.set(context.getStartupFailure() == null));
        return started.get();
    }

    private static TestDatabase pots(TestDatabase db) {
        return db.write("V1__pots.sql", "CREATE TABLE pot (n INT); INSERT INTO pot VALUES (1);")
                .write("V2__add.sql", ADD)
                .write("V3__again.sql", ADD + " ");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            changed | validate-on-migrate=false                    | true
            changed | ignore-migration-patterns=*:missing,*:future | false
            missing | validate-on-migrate=false                    | true
            missing | ignore-migration-patterns=*:missing          | true
            missing | ignore-migration-patterns=versioned:missing  | true
            missing | ignore-migration-patterns=*:future           | false
            missing | ignore-missing-migrations=true               | false
            future  | validate-on-migrate=false                    | true
            future  | ignore-migration-patterns=*:future           | true
            future  | ignore-migration-patterns=*:missing          | false
            """)
    void bothTolerateTheSame(String fault, String key, boolean tolerated) {
        try (TestDatabase db = pots(new TestDatabase(SQLITE))) {
            assertThat(starts(FlywayAutoConfiguration.class, db)).isTrue();
            switch (fault) {
                case "changed" -> db.write("V2__add.sql", ADD + ADD);
                case "missing" -> db.delete("V2__add.sql");
                default -> db.delete("V3__again.sql");
            }

            assertThat(starts(FlywayAutoConfiguration.class, db, key))
                    .as("Flyway")
                    .isEqualTo(tolerated);
            assertThat(starts(PawlAutoConfiguration.class, db, key))
                    .as("adopting")
                    .isEqualTo(tolerated);
            assertThat(starts(PawlAutoConfiguration.class, db, key))
                    .as("afterwards")
                    .isEqualTo(tolerated);
            assertThat(db.query("SELECT n FROM pot")).isEqualTo("3");
        }
    }

    @OnDatabases(SQLITE)
    void aChangedFileThatIsToleratedIsWarnedOfAndLeavesTheApplicationHealthy(TestDatabase db, CapturedOutput log) {
        pots(db).migrate();
        db.write("V2__add.sql", ADD + ADD).write("V4__more.sql", ADD + "  ");

        with(PawlAutoConfiguration.class, db, "validate-on-migrate=false")
                .run(context -> assertThat(
                                context.getBean(Migrator.class).status().unsound())
                        .isEmpty());

        assertThat(log.getOut())
                .containsPattern("WARN.*V2__add.sql has changed")
                .contains("migrations.allow-changed=true");
        assertThat(db.query("SELECT n FROM pot")).isEqualTo("4");
    }

    @OnDatabases(POSTGRESQL)
    void theKeysForConnectingAndNamingHaveEquivalentsThatShowNoSecret(TestDatabase db, CapturedOutput log) {
        db.write(
                "M1-t.pg",
                "CREATE TABLE t AS SELECT current_setting('app.a') a, current_setting('application_name') b,"
                        + " '<x> <flyway.filename>' c;");

        assertThat(starts(
                        PawlAutoConfiguration.class,
                        db,
                        "init-sqls[0]=SET app.a = 'one, hunter2'",
                        "jdbc-properties.ApplicationName=swordfish",
                        "connect-retries=3",
                        "connect-retries-interval=7",
                        "sql-migration-prefix=M",
                        "sql-migration-separator=-",
                        "sql-migration-suffixes=.pg",
                        "placeholder-prefix=<",
                        "placeholder-suffix=>",
                        "placeholder-separator=.",
                        "placeholders.x=y"))
                .isTrue();

        assertThat(db.query("SELECT * FROM t")).isEqualTo("one, hunter2:swordfish:y M1-t.pg");
        assertThat(log.getOut())
                .contains(
                        "migrations.connection.retries=3",
                        "migrations.connection.retries-interval=7s",
                        "migrations.naming.suffixes=.pg")
                .doesNotContain("hunter2", "swordfish");
    }

    @OnDatabases(SQLITE)
    void aKeyThatBootIgnoresIsIgnored(TestDatabase db) {
        for (Class<?> tool : List.of(FlywayAutoConfiguration.class, PawlAutoConfiguration.class)) {
            assertThat(starts(
                            tool,
                            pots(db),
                            "username=nobody",
                            "create-schemas=false",
                            "ignore-future-migrations=true",
                            "baseline-on-migration=true",
                            "no.such[0]=key"))
                    .isTrue();
        }
    }

    /** A key that Pawl has never heard of is ignored, so each of Boot's must have been weighed. */
    @Test
    void everyKeyOfBootsIsTranslatedRefusedOrKnownToBeHarmless() throws IOException {
        String harmless = "baseline-description batch clean-disabled clean-on-validation-error"
                + " community-db-support-enabled driver-class-name installed-by"
                + " kerberos-config-file lock-retry-count loggers mixed output-query-results stream"
                + " tablespace validate-migration-naming";
        StringBuilder source = new StringBuilder();
        for (String type : List.of("Equivalents", "UnsupportedKeys", "FlywaySetUp")) {
            source.append(Files.readString(Path.of("src/main/java/dev/pawl/autoconfigure/flyway", type + ".java")));
        }

        assertThat(List.of(BeanUtils.getPropertyDescriptors(FlywayProperties.class)))
                .map(PropertyDescriptor::getName)
                .map(name -> name.replaceAll("[A-Z]", "-$0").toLowerCase(Locale.ROOT))
                .filteredOn(key -> !key.matches("class|postgresql|(oracle|sql-?server|script-placeholder).*")
                        && !Classifier.words(harmless).contains(key))
                .isNotEmpty()
                .allSatisfy(key -> assertThat(Pattern.compile("\"" + key + "[\" ]")
                                .matcher(source)
                                .find())
                        .as(key)
                        .isTrue());
    }

    @OnDatabases(H2)
    void schemasKeepFlywaysLetterCase(TestDatabase db) {
        assertThat(starts(FlywayAutoConfiguration.class, pots(db), "schemas=shop,Extra"))
                .isTrue();

        assertThat(starts(PawlAutoConfiguration.class, db.write("V4__more.sql", ADD + "  "), "schemas=shop,Extra"))
                .isTrue();

        assertThat(db.query("SELECT n FROM \"shop\".pot")).isEqualTo("4");
        assertThat(db.query("SELECT schema_name FROM information_schema.schemata ORDER BY 1"))
                .isEqualTo("Extra INFORMATION_SCHEMA PUBLIC shop");
    }

    @OnDatabases(H2)
    void butAHistoryThatWasBegunInUpperCaseStaysInUse(TestDatabase db) {
        db.settings().setSchema("shop");
        pots(db).migrate();

        assertThat(starts(PawlAutoConfiguration.class, db.write("V4__more.sql", ADD + "  "), "schemas=shop"))
                .isTrue();

        assertThat(db.query("SELECT n FROM shop.pot")).isEqualTo("4");
    }

    @OnDatabases(H2)
    void aPasswordByItselfIsIgnoredAsBootIgnoresIt(TestDatabase db, CapturedOutput log) {
        assertThat(starts(FlywayAutoConfiguration.class, pots(db), "password=stale"))
                .isTrue();
        assertThat(starts(PawlAutoConfiguration.class, db, "password=stale")).isTrue();
        assertThat(log.getOut()).doesNotContain("migrations.password");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "mods/*/migration",
                "mods/**/migration",
                "mods/*",
                "mods/**/*.sql",
                "mods/*/migration/V*.sql",
                "mods/or?ers/migration"
            })
    void wildcardsFindWhatFlywayFinds(String pattern) {
        for (String root : List.of("classpath:", "filesystem:")) {
            List<String> results = new ArrayList<>();
            for (Class<?> tool : List.of(FlywayAutoConfiguration.class, PawlAutoConfiguration.class)) {
                try (TestDatabase db = new TestDatabase(SQLITE)) {

                    db.write("../classes/mods/orders/migration/V1__a.sql", "CREATE TABLE a (n);")
                            .write("../classes/mods/V2__b.sql", "CREATE TABLE b (n);");
                    String folder = root.equals("classpath:") ? "" : db.home() + "/classes/";
                    with(tool, db, "locations=" + root + folder + pattern)
                            .withClassLoader(new FlywayCode(db).loader())
                            .run(context -> assertThat(context).hasNotFailed());
                    results.add(db.query("SELECT name FROM sqlite_master WHERE name IN ('a', 'b') ORDER BY 1"));
                }
            }
            assertThat(results.get(1)).as(root).isEqualTo(results.get(0)).contains("a");
        }
    }

    @OnDatabases(POSTGRESQL)
    void initSqlMayHoldPlaceholdersAndChooseTheSchema(TestDatabase db) {
        db.execute("CREATE SCHEMA app");
        String[] keys = {
            "url=" + db.url(), "init-sqls=SET search_path = ${name}", "placeholders.name=app", "placeholders[a/b]=odd"
        };
        assertThat(starts(
                        FlywayAutoConfiguration.class,
                        db.write("V1__t.sql", "CREATE TABLE t AS SELECT '${a/b} ${flyway:environment}' s;"),
                        keys))
                .isTrue();

        assertThat(starts(
                        PawlAutoConfiguration.class,
                        db.write("V2__t.sql", "INSERT INTO t VALUES ('${a/b} ${flyway:environment}');"),
                        keys))
                .isTrue();

        assertThat(db.query("SELECT s, count(*) FROM app.t GROUP BY s")).isEqualTo("odd default:2");
    }
}
