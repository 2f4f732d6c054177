package dev.pawl.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.notes.NotesApplication;
import com.jayway.jsonpath.JsonPath;
import dev.pawl.migration.MigrationException;
import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.io.DefaultResourceLoader;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** Follows the README and the getting-started page: writes the files that they show, and expects their outputs. */
@ExtendWith(OutputCaptureExtension.class)
class GettingStartedTest {

    private static final Path ROOT = Path.of("..");
    private static final String GUIDE = "docs/getting-started.md";
    private static final String PROJECT_ON_THE_PAGE = "/srv/notes";

    /** These are on the tests' class path, but not among the page's dependencies. */
    private static final String NOT_IN_THE_PROJECT = String.join(
            ",",
            "org.springframework.boot.autoconfigure.orm.jpa.HibernateJpaAutoConfiguration",
            "org.springframework.boot.autoconfigure.data.jpa.JpaRepositoriesAutoConfiguration",
            "org.springframework.boot.autoconfigure.data.jdbc.JdbcRepositoriesAutoConfiguration",
            "org.springframework.boot.autoconfigure.flyway.FlywayAutoConfiguration",
            "org.springframework.boot.autoconfigure.liquibase.LiquibaseAutoConfiguration");

    @TempDir
    Path project;

    @Test
    void theReadmesFirstScreenGivesItsReply(CapturedOutput output) throws Exception {
        Page readme = new Page("README.md");
        save(readme.next("yaml"));
        save(readme.next("sql"));

        assertSameReply(run(readme.endpoint(), output).reply(), readme.next("json"));
    }

    @Test
    void theGuideLeadsThroughTwoMigrationsAFailureAndItsMending(CapturedOutput output) throws Exception {
        Page guide = new Page(GUIDE);
        save(guide.next("yaml"));

        save(guide.next("sql"));
        Start first = run(guide.endpoint(), output);
        assertLogged(first.log(), guide.next("text"));
        assertSameReply(first.reply(), guide.next("json"));

        save(guide.next("sql"));
        Start second = run(guide.endpoint(), output);
        assertLogged(second.log(), guide.next("text"));
        assertThat(second.log()).doesNotContain("001_notes.sql");
        assertSameReply(second.reply(), guide.next("json"));

        save(guide.next("sql"));
        assertThatThrownBy(() -> run(guide.endpoint(), output)).hasCauseInstanceOf(MigrationException.class);
        assertThat(comparable(output.getOut()))
                .contains(comparable(guide.next("text").code()))
                .contains(comparable(new Page("README.md").next("text").code()));
        assertThat(query("SELECT name FROM sqlite_master")).contains("note").doesNotContain("tag");

        save(guide.next("sql"));
        assertLogged(run(guide.endpoint(), output).log(), guide.next("text"));
        assertThat(query("SELECT name FROM sqlite_master")).contains("tag", "tag_note");
        assertThat(query("SELECT title FROM note")).containsExactly("Welcome");
    }

    @Test
    void theGuidesPomDeclaresWhatCiBuildsWith() throws IOException {
        String built = Files.readString(ROOT.resolve(".ci/apps/boot-3.5/pom.xml"));

        assertThat(Pattern.compile("(?s)<(parent|dependency)>.*?</\\1>")
                        .matcher(new Page(GUIDE).next("xml").code())
                        .results()
                        .map(MatchResult::group))
                .hasSize(5)
                .allSatisfy(element -> assertThat(built).containsIgnoringWhitespaces(element));
    }

    /** A test cannot change its working directory, so the database's relative path is made absolute. */
    private void save(Block block) throws IOException {
        Path file = project.resolve(block.fileName());
        Files.createDirectories(file.getParent());
        Files.writeString(file, block.code().replace("jdbc:sqlite:", "jdbc:sqlite:" + project + "/"));
    }

    /** Starts the application with the project's resources on its class path, asks the endpoint, and stops it. */
    private Start run(String endpoint, CapturedOutput output) throws Exception {
        int logged = output.getOut().length();
        URL[] resources = {project.resolve("src/main/resources").toUri().toURL()};
        try (URLClassLoader loader = new URLClassLoader(resources, getClass().getClassLoader());
                ConfigurableApplicationContext context = new SpringApplicationBuilder(
                                new DefaultResourceLoader(loader), NotesApplication.class)
                        .run(
                                "--server.address=127.0.0.1",
                                "--server.port=0",
                                "--spring.autoconfigure.exclude=" + NOT_IN_THE_PROJECT)) {
            String port = context.getEnvironment().getProperty("local.server.port");
            HttpResponse<String> response = HttpClient.newHttpClient()
                    .send(
                            HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + endpoint))
                                    .build(),
                            HttpResponse.BodyHandlers.ofString());
            return new Start(output.getOut().substring(logged), response.body());
        }
    }

    private List<String> query(String sql) {
        return new JdbcTemplate(new DriverManagerDataSource("jdbc:sqlite:" + project.resolve("data/notes.db")))
                .queryForList(sql, String.class);
    }

    private void assertLogged(String log, Block shown) throws IOException {
        assertThat(comparable(log))
                .containsSubsequence(comparable(shown.code())
                        .lines()
                        .map(line -> line + "\n")
                        .toList());
    }

    private void assertSameReply(String reply, Block shown) throws IOException {
        String shortened = reply.replaceAll("(\\p{XDigit}{8})\\p{XDigit}{56}", "$1...");
        assertThat(JsonPath.<Map<String, Object>>read(comparable(shortened), "$"))
                .isEqualTo(JsonPath.<Map<String, Object>>read(comparable(shown.code()), "$"));
    }

    /** Evens out what differs from run to run: the project's folder, times and durations. */
    private String comparable(String text) throws IOException {
        return text.replace(System.lineSeparator(), "\n")
                .replace(project.toRealPath().toString(), PROJECT_ON_THE_PAGE)
                .replace(project.toString(), PROJECT_ON_THE_PAGE)
                .replaceAll("\\d{8}T\\d{6}Z", "STAMP")
                .replaceAll("\\d{4}-\\d\\d-\\d\\dT[\\d:.]+Z", "INSTANT")
                .replaceAll("\\d+ ms", "0 ms")
                .replaceAll("\"durationMillis\": ?\\d+", "\"durationMillis\":0");
    }

    private record Start(String log, String reply) {}

    /** A code block, with the prose between it and the block before. */
    private record Block(String introduction, String language, String code) {

        String fileName() {
            return onlyMatch("`(src/\\S+)`:", introduction);
        }
    }

    /** Hands out a page's code blocks from top to bottom. */
    private static final class Page {

        private final String text;
        private final Iterator<Block> blocks;

        Page(String path) throws IOException {
            text = Files.readString(ROOT.resolve(path));
            blocks = Pattern.compile("(?s)\\G(.*?)```(\\w*)\n(.*?)```")
                    .matcher(text)
                    .results()
                    .map(block -> new Block(block.group(1), block.group(2), block.group(3)))
                    .iterator();
        }

        Block next(String language) {
            Block block = blocks.next();
            return block.language().equals(language) ? block : next(language);
        }

        String endpoint() {
            return onlyMatch("curl http://127\\.0\\.0\\.1:8080([\\w/]+)", text);
        }
    }

    private static String onlyMatch(String regex, String text) {
        List<String> found = Pattern.compile(regex)
                .matcher(text)
                .results()
                .map(match -> match.group(1))
                .toList();
        assertThat(found).as("%s in %s", regex, text).hasSize(1);
        return found.get(0);
    }
}
