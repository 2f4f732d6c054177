package dev.pawl.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Skips a test whose scripts use syntax that the oldest supported PostgreSQL lacks. */
final class ServerFeatures {

    private static final Pattern SINCE_POSTGRESQL_14 =
            Pattern.compile("BEGIN\\s+ATOMIC|DETACH\\s+PARTITION\\s+\\S+\\s+CONCURRENTLY", Pattern.CASE_INSENSITIVE);

    private static Boolean before14;

    private ServerFeatures() {}

    static void assumeKnown(TestDatabase db, String script) {
        if (isOld(db)) {
            assumeFalse(SINCE_POSTGRESQL_14.matcher(script).find(), "needs PostgreSQL 14");
        }
    }

    /** For scripts that were copied into the folder. */
    static void assumeFolderKnown(TestDatabase db) {
        if (isOld(db)) {
            try (Stream<Path> files = Files.walk(db.folder())) {
                for (Path file : files.filter(Files::isRegularFile).toList()) {
                    assumeKnown(db, Files.readString(file, ISO_8859_1));
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    private static synchronized boolean isOld(TestDatabase db) {
        if (db.engine() != Engine.POSTGRESQL) {
            return false;
        }
        if (before14 == null) {
            before14 = db.serverVersion() < 14;
        }
        return before14;
    }
}
