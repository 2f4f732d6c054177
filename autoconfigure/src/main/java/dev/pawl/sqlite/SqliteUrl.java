package dev.pawl.sqlite;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pawl.migration.MigrationException;
import java.io.File;
import org.springframework.util.StringUtils;

/** What can be done about a SQLite URL before there is a connection. It needs no driver. */
public final class SqliteUrl {

    private static final String PREFIX = "jdbc:sqlite:";

    private SqliteUrl() {}

    /** SQLite creates a missing file, but not its folder. Does nothing for any other URL. */
    public static void createFolder(String url) {
        if (!url.startsWith(PREFIX)
                || url.startsWith(":", PREFIX.length())
                || url.contains("mode=memory")
                || url.contains("vfs=memdb")) {
            return;
        }
        int query = url.indexOf('?');
        String path = url.substring(PREFIX.length(), query < 0 ? url.length() : query);
        if (path.startsWith("file:")) {
            path = StringUtils.uriDecode(path.substring("file:".length()), UTF_8);
        }
        File folder = new File(path).getParentFile();
        if (folder != null && !folder.isDirectory() && !folder.mkdirs() && !folder.isDirectory()) {
            throw new MigrationException(
                    "The folder " + folder.getAbsolutePath()
                            + " for the database does not exist, and cannot be created.",
                    "create it, or correct the URL.");
        }
    }
}
