package dev.pawl.differential;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A database's own command-line program, which reads a script from its standard input and stops at the first error.
 *
 * @param errorLine finds the number of the line at which it stopped
 */
record Client(ProcessBuilder program, Pattern errorLine) {

    /**
     * How a run ended.
     *
     * @param stoppedAt the index of the statement that failed, or their number if none did or the last commit did
     */
    record Exit(boolean succeeded, int stoppedAt, String errors) {}

    Exit run(List<String> statements, Path folder) {
        try {
            Path file = Files.writeString(folder.resolve("script.sql"), Script.text(statements));
            Process process = program.redirectInput(file.toFile())
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                    .start();
            String errors = new String(process.getErrorStream().readAllBytes(), UTF_8);
            Matcher line = errorLine.matcher(errors);
            int stoppedAt =
                    line.find() ? Script.indexAt(statements, Integer.parseInt(line.group(1))) : statements.size();
            return new Exit(process.waitFor() == 0, stoppedAt, errors.strip());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        }
    }

    static URI address(String jdbcUrl) {
        return URI.create(jdbcUrl.substring("jdbc:".length()));
    }

    /** Empty if the URL lacks it. */
    static String parameter(String jdbcUrl, String name) {
        Matcher parameter = Pattern.compile("[?&]" + name + "=([^&]*)").matcher(jdbcUrl);
        return parameter.find() ? URLDecoder.decode(parameter.group(1), UTF_8) : "";
    }
}
