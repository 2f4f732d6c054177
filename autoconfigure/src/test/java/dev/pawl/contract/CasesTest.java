package dev.pawl.contract;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.support.Engine;
import dev.pawl.support.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.util.FileSystemUtils;

/** Model-written folders, each after a kind of fault that was reported against another migration tool. */
class CasesTest {

    static Stream<Arguments> cases() throws IOException {
        List<Arguments> cases = new ArrayList<>();
        try (Stream<Path> folders = Files.list(Path.of("src/test/resources/cases"))) {
            for (Path folder : folders.sorted().toList()) {
                for (Engine engine : Engine.values()) {
                    String prefix = engine.isMySqlFamily() ? "mysql" : engine.folder();
                    String name = folder.getFileName().toString();
                    if (engine.isEnabled() && (name.startsWith(prefix) || name.startsWith(engine.folder()))) {
                        cases.add(Arguments.of(folder, engine));
                    }
                }
            }
        }
        return cases.stream();
    }

    @ParameterizedTest(allowZeroInvocations = true)
    @MethodSource("cases")
    void givesTheResultThatIsStoredBesideIt(Path folder, Engine engine) throws IOException {
        try (TestDatabase db = new TestDatabase(engine)) {
            FileSystemUtils.copyRecursively(folder.resolve("migrations"), db.folder());
            lines(folder.resolve("url-params")).forEach(db::withUrlParameter);

            if (Files.exists(folder.resolve("error"))) {
                assertThat(db.failure()).contains(lines(folder.resolve("error")));
            } else {
                db.migrate();
            }

            assertThat(db.query(Files.readString(folder.resolve("check.sql"))))
                    .isEqualTo(
                            String.join(" ", lines(folder.resolve("expected"))).replace('\t', ':'));
        }
    }

    private static List<String> lines(Path file) throws IOException {
        return Files.exists(file) ? Files.readAllLines(file) : List.of();
    }
}
