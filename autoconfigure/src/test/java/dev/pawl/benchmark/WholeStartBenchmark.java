package dev.pawl.benchmark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.pawl.support.Engine;
import dev.pawl.support.Processes;
import dev.pawl.support.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * Times a Spring Boot fat jar with 100 applied migrations inside, from launch to "Started", with Pawl and with Flyway.
 */
final class WholeStartBenchmark {

    private static final Path APPLICATION = Path.of("../.ci/apps/boot-4.2");

    private WholeStartBenchmark() {}

    static void run(int runs) throws IOException {
        Scenario scenario = new Scenario(100, 1);
        try (TestDatabase pawl = new TestDatabase(Engine.SQLITE);
                TestDatabase flyway = new TestDatabase(Engine.SQLITE)) {
            build(pawl, scenario, Contestant.PAWL);
            build(flyway, scenario, Contestant.FLYWAY);
            List<double[]> results = new ArrayList<>();
            for (int run = 0; run < runs; run++) {
                results.add(new double[] {start(pawl), start(flyway)});
            }
            System.out.printf(
                    Locale.ROOT,
                    "%nWhole start: %.0f ms with Pawl, %.0f ms with Flyway%n",
                    Benchmark.median(results, 0),
                    Benchmark.median(results, 1));
        }
    }

    private static void build(TestDatabase db, Scenario scenario, Contestant contestant) throws IOException {
        scenario.writeFiles(db, contestant);
        Processes.run(new ProcessBuilder(
                "mvn",
                "-B",
                "-q",
                "-f",
                APPLICATION.toString(),
                "clean",
                "package",
                "-Dmaven.test.skip",
                "-Pwhole-start-" + contestant.name().toLowerCase(Locale.ROOT),
                "-Dmigrations.folder=" + db.folder()));
        Files.copy(APPLICATION.resolve("target/application.jar"), db.home().resolve("application.jar"));
        start(db);
        scenario.checkResult(db, contestant);
    }

    private static double start(TestDatabase db) {
        long start = System.nanoTime();
        Processes.Child application = new Processes.Child(new ProcessBuilder(
                Benchmark.java(),
                "-jar",
                db.home() + "/application.jar",
                "--server.port=0",
                "--spring.datasource.url=" + db.url()));
        await().pollInterval(Duration.ofMillis(10))
                .atMost(Duration.ofMinutes(2))
                .until(() -> !application.isAlive() || application.output().contains("Started Application"));
        double millis = (System.nanoTime() - start) / 1e6;
        assertThat(application.isAlive()).as(application::output).isTrue();
        application.kill();
        return millis;
    }
}
