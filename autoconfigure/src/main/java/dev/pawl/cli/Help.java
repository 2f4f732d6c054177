package dev.pawl.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.util.Collections;
import java.util.regex.Pattern;
import org.springframework.core.io.UrlResource;

/** The text of --help. Its keys come from the metadata that IDEs read, so that they cannot fall behind. */
final class Help {

    private static final String METADATA = "META-INF/spring-configuration-metadata.json";

    private static final String USAGE = """
            Usage: dev.pawl.cli.Main [mode] --migrations.url=<JDBC URL> [--key=value ...]

            The mode is one of %s. The default is migrate.

            A key may be written without "migrations.", or be set in the environment, as in MIGRATIONS_PASSWORD.
            No application.yml is read, and no bean is found. Name the classes of Pawl's Java migrations with
            --java-migrations=com.example.One,com.example.Two. Those of Flyway's are found in class path locations.

            The exit code is 1 if the run fails, and 2 if the arguments are wrong.

            Keys:""";

    private Help() {}

    static String text() {
        StringBuilder text = new StringBuilder(USAGE.formatted(String.join(", ", Arguments.modes())));
        Pattern key = Pattern.compile(
                "\"name\": \"(migrations\\.[^\"]+)\",\\s+\"type\": \"[^\"]+\",\\s+\"description\": \"(.*)\",");
        try {
            for (URL file : Collections.list(Help.class.getClassLoader().getResources(METADATA))) {
                key.matcher(new UrlResource(file).getContentAsString(UTF_8))
                        .results()
                        .forEach(found -> text.append("\n  --" + found.group(1) + "\n      "
                                + found.group(2).replace("\\", "")));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }
}
