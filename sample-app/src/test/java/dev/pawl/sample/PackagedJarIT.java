package dev.pawl.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the jar as a user would. */
class PackagedJarIT {

    @TempDir
    Path home;

    @Test
    void keepsItsDataAcrossAnUpgradeOnSqlite() throws Exception {
        writeUpgradeAndRead();
    }

    @Test
    void startsFromItsAheadOfTimeCode() throws Exception {
        try (Application application = new Application(home, "-Dspring.aot.enabled=true")) {
            assertThat(application.log()).contains("Starting AOT-processed");
            assertThat(application.send("GET", "/actuator/migrations", "")).contains("\"state\":\"UP_TO_DATE\"");
            assertThat(application.send("GET", "/actuator/health", "")).contains("UP");
        }
        assertThat(Path.of("target/classes/META-INF/native-image/dev.pawl/pawl-sample-app/reachability-metadata.json"))
                .content()
                .contains("db\\/migration\\/**", "MigrationsReport");
    }

    @Test
    void keepsItsDataAcrossAnUpgradeOnPostgresql() throws Exception {
        try (EmbeddedPostgres server = EmbeddedPostgres.builder()
                .setServerConfig("listen_addresses", "127.0.0.1")
                .start()) {
            writeUpgradeAndRead(
                    "--spring.profiles.active=postgresql",
                    "--PGHOST=127.0.0.1",
                    "--PGPORT=" + server.getPort(),
                    "--PGDATABASE=postgres",
                    "--PGUSER=postgres");
        }
    }

    private void writeUpgradeAndRead(String... arguments) throws Exception {
        Path extra = Files.createDirectory(home.resolve("extra"));
        try (Application application = new Application(extra, arguments)) {
            assertThat(application.send("GET", "/actuator/migrations", ""))
                    .contains("\"state\":\"UP_TO_DATE\"", "\"name\":\"require word counts\"");
            application.send("POST", "/works", "{\"title\": \"Salt\", \"words\": 2400}");
            application.send("POST", "/works/1/submissions", "{\"journal\": \"The Estuary\"}");
            application.send("PUT", "/works/1/submissions/1/status/accepted", "");
        }
        Files.writeString(extra.resolve("006_subtitles.sql"), "UPDATE work SET title = title || ': a story';");
        try (Application application = new Application(extra, arguments)) {
            assertThat(application.send("GET", "/actuator/migrations", ""))
                    .contains("\"latestVersion\":\"6\"", "\"state\":\"UP_TO_DATE\"");
            assertThat(application.send("GET", "/works", "")).contains("\"title\":\"Salt: a story\"", "2400");
            assertThat(application.send("GET", "/works/1/submissions", "")).contains("The Estuary", "accepted");
        }
    }

    private final class Application implements AutoCloseable {

        private final Process process;
        private final Path log;
        private final String port;

        Application(Path extra, String... arguments) throws IOException {
            List<String> command = new ArrayList<>(List.of(
                    Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                    "-XX:TieredStopAtLevel=1",
                    "-jar",
                    Path.of("target/pawl-sample-app.jar").toAbsolutePath().toString(),
                    "--server.port=0",
                    "--migrations.locations=classpath:db/migration,file:" + extra));
            for (String argument : arguments) {
                command.add(argument.startsWith("-D") ? 1 : command.size(), argument);
            }
            log = Files.createTempFile(home, "application", ".log");
            process = new ProcessBuilder(command)
                    .directory(home.toFile())
                    .redirectErrorStream(true)
                    .redirectOutput(log.toFile())
                    .start();
            await().atMost(Duration.ofMinutes(2))
                    .until(() -> !process.isAlive() || Files.readString(log).contains("Started Slush"));
            Matcher started = Pattern.compile("Tomcat started on port (\\d+)").matcher(Files.readString(log));
            assertThat(started.find()).as(Files.readString(log)).isTrue();
            port = started.group(1);
        }

        String log() throws IOException {
            return Files.readString(log);
        }

        String send(String method, String path, String json) throws Exception {
            HttpRequest request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                    .header("Content-Type", "application/json")
                    .method(method, HttpRequest.BodyPublishers.ofString(json))
                    .build();
            HttpResponse<String> response =
                    HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString());
            assertThat(response.statusCode()).as(response.body()).isBetween(200, 299);
            return response.body();
        }

        @Override
        public void close() {
            process.destroy();
            process.onExit().join();
        }
    }
}
