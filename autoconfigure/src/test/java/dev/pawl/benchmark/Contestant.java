package dev.pawl.benchmark;

import java.io.File;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Each runs with the pool, the drivers, the log and its own jars on the class path, and nothing else. */
enum Contestant {
    PAWL("schema_migrations", "spring-(core|jcl|jdbc|beans|tx)-\\d|jspecify"),
    FLYWAY("flyway_schema_history", "flyway-|jackson-(core|databind|annotations)"),
    LIQUIBASE(
            "DATABASECHANGELOG",
            "liquibase-|opencsv|snakeyaml|jaxb-api|commons-(lang3|text|collections4|io)|jul-to-slf4j"),
    FLOOR("floor_history", "$^");

    private static final String COMMON =
            "HikariCP|slf4j-api|logback-|sqlite-jdbc|postgresql-42|mariadb-java-client|test-classes";

    private final String historyTable;
    private final String jars;

    Contestant(String historyTable, String jars) {
        this.historyTable = historyTable;
        this.jars = jars;
    }

    String historyTable() {
        return historyTable;
    }

    String classPath(String pawlJar) {
        Pattern wanted = Pattern.compile(COMMON + "|" + jars);
        return Stream.concat(
                        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                                .filter(entry -> wanted.matcher(new File(entry).getName())
                                        .lookingAt()),
                        Stream.of(pawlJar).filter(jar -> this == PAWL))
                .collect(Collectors.joining(File.pathSeparator));
    }
}
