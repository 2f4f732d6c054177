package dev.pawl.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.support.Engine;
import dev.pawl.support.Processes;
import dev.pawl.support.TestDatabase;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Times Pawl, Flyway, Liquibase and bare JDBC; docs/performance.md has the method. Its arguments are Pawl's jar, a
 * pattern for the workloads to run, the number of runs, and a contestant to leave out.
 */
public final class Benchmark {

    private final String pawlJar;
    private final Pattern only;
    private final int runs;
    private final String without;

    private Benchmark(String... arguments) {
        this.pawlJar = arguments[0];
        this.only = Pattern.compile(arguments[1]);
        this.runs = Integer.parseInt(arguments[2]);
        this.without = arguments[3];
    }

    public static void main(String[] arguments) throws Exception {
        Benchmark benchmark = new Benchmark(arguments);
        System.out.println("| Workload | Database | Pawl | Flyway | Liquibase | Floor | Flyway ÷ Pawl"
                + " |\n|---|---|--:|--:|--:|--:|--:|");
        for (Engine engine : List.of(Engine.SQLITE, Engine.POSTGRESQL, Engine.MARIADB)) {
            benchmark.compare(engine, new Scenario("Up to date, 100 files", 100, 1, true), Contestant.values());
            benchmark.compare(engine, new Scenario("Up to date, 1,000 files", 1000, 1, true), Contestant.values());
            benchmark.compare(engine, new Scenario("Empty, 1,000 files", 1000, 1, false), Contestant.values());
            benchmark.compare(engine, new Scenario("50,000 INSERTs", 1, 50_000, false), Contestant.values());
        }
        benchmark.compare(
                Engine.SQLITE,
                new Scenario("Up to date, 10,000 files", 10_000, 1, true),
                Contestant.PAWL,
                Contestant.FLOOR);
        benchmark.compare(
                Engine.SQLITE,
                new Scenario("Empty, 10,000 files", 10_000, 1, false),
                Contestant.PAWL,
                Contestant.FLOOR);
        if (benchmark.only.matcher("Backup").find()) {
            BackupBenchmark.run(benchmark.runs);
        }
        if (benchmark.only.matcher("Whole start").find()) {
            WholeStartBenchmark.run(benchmark.runs);
        }
        System.exit(0);
    }

    private void compare(Engine engine, Scenario scenario, Contestant... contestants) {
        if (!only.matcher(scenario.title() + "; " + engine.folder()).find()) {
            return;
        }
        Map<Contestant, TestDatabase> prepared = new EnumMap<>(Contestant.class);
        Map<Contestant, List<double[]>> results = new EnumMap<>(Contestant.class);
        for (int run = 0; run < runs; run++) {
            for (Contestant contestant : contestants) {
                if (contestant.name().equalsIgnoreCase(without)) {
                    continue;
                }
                TestDatabase db = prepared.computeIfAbsent(contestant, each -> prepare(engine, scenario, each));
                results.computeIfAbsent(contestant, each -> new ArrayList<>()).add(measure(db, scenario, contestant));
                if (!scenario.upToDate()) {
                    prepared.remove(contestant).close();
                }
            }
        }
        prepared.values().forEach(TestDatabase::close);
        StringJoiner row =
                new StringJoiner(" | ", "| ", " |").add(scenario.title()).add(engine.folder());
        for (Contestant contestant : Contestant.values()) {
            List<double[]> own = results.get(contestant);
            row.add(own == null ? "" : String.format(Locale.ROOT, "%,.0f ms, %.0f MB", median(own, 0), median(own, 1)));
        }
        List<double[]> flyway = results.get(Contestant.FLYWAY);
        System.out.println(row.add(
                flyway == null
                        ? ""
                        : String.format(
                                Locale.ROOT, "%.1f×", median(flyway, 0) / median(results.get(Contestant.PAWL), 0))));
    }

    private TestDatabase prepare(Engine engine, Scenario scenario, Contestant contestant) {
        TestDatabase db = new TestDatabase(engine);
        scenario.writeFiles(db, contestant);
        if (scenario.upToDate()) {
            measure(db, scenario, contestant);
        }
        return db;
    }

    /** Milliseconds and megabytes, from a JVM of its own. */
    private double[] measure(TestDatabase db, Scenario scenario, Contestant contestant) {
        String output = Processes.run(new ProcessBuilder(
                java(),
                "-cp",
                contestant.classPath(pawlJar),
                Measurement.class.getName(),
                contestant.name(),
                db.url(),
                db.folder().toString()));
        scenario.checkResult(db, contestant);
        Matcher result = Pattern.compile("RESULT (\\S+) (\\S+)").matcher(output);
        assertThat(result.find()).as(output).isTrue();
        return new double[] {Double.parseDouble(result.group(1)), Double.parseDouble(result.group(2))};
    }

    static String java() {
        return Path.of(System.getProperty("java.home"), "bin", "java").toString();
    }

    static double median(List<double[]> results, int field) {
        return results.stream().mapToDouble(result -> result[field]).sorted().toArray()[results.size() / 2];
    }
}
