package dev.pawl.internal.dialect;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.net.URI;
import java.nio.file.Path;
import java.util.HexFormat;

/**
 * Converts between paths and the names that a database uses, which are UTF-8 in any locale. {@code Path.of} and {@code
 * toString} go by the locale, and under POSIX cannot spell an accent; a URI carries the bytes as they are.
 */
public final class FileNames {

    private FileNames() {}

    public static Path path(String name) {
        if (needsNoLocale(name)) {
            return Path.of(name);
        }
        StringBuilder uri = new StringBuilder("file://");
        for (String part : name.split("/", -1)) {
            if (!part.isEmpty()) {
                uri.append('/').append(HexFormat.of().withPrefix("%").formatHex(part.getBytes(UTF_8)));
            }
        }
        Path rooted = Path.of(URI.create(uri.toString()));
        return name.startsWith("/") ? rooted : rooted.subpath(0, rooted.getNameCount());
    }

    /** With all its folders. */
    public static String of(Path path) {
        String name = path.toAbsolutePath().toString();
        return needsNoLocale(name) ? name : path.toUri().getPath().replaceFirst("/$", "");
    }

    public static String withoutFolder(Path path) {
        String name = of(path);
        return name.substring(name.lastIndexOf(File.separatorChar) + 1);
    }

    /** Windows names its files in Unicode. */
    private static boolean needsNoLocale(String name) {
        return File.separatorChar != '/' || name.getBytes(UTF_8).length == name.length();
    }
}
