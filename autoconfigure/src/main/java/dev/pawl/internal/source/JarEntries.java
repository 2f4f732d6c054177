package dev.pawl.internal.source;

import java.io.IOException;
import java.io.InputStream;
import java.net.JarURLConnection;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import org.springframework.core.io.InputStreamSource;
import org.springframework.core.io.Resource;
import org.springframework.util.AntPathMatcher;

/** Lists a folder of a jar from the names of its files alone. */
final class JarEntries {

    private JarEntries() {}

    /** None if that root of the class path is no jar. The folder ends in a slash, and may be a pattern. */
    static List<Entry> below(Resource root, String folder) throws IOException {
        if (!root.exists() || !(root.getURL().openConnection() instanceof JarURLConnection connection)) {
            return List.of();
        }
        // The JDK keeps it open for all who ask, so it is not closed here.
        JarFile jar = connection.getJarFile();
        String inJar = Objects.requireNonNullElse(connection.getEntryName(), "") + folder;
        String start = inJar.replaceFirst("[*?{].*", "");
        List<Entry> entries = new ArrayList<>();
        for (JarEntry entry : Collections.list(jar.entries())) {
            int end = entry.getName().startsWith(start) && !entry.isDirectory() ? endOf(inJar, entry.getName()) : 0;
            if (end > 0) {
                entries.add(new Entry(jar, entry, entry.getName().substring(end)));
            }
        }
        return entries;
    }

    /** How much of the name the folder takes up; 0 if the name is not in it. */
    private static int endOf(String folder, String name) {
        int end = name.indexOf('/') + 1;
        while (end > 0 && !new AntPathMatcher().match(folder, name.substring(0, end))) {
            end = name.indexOf('/', end) + 1;
        }
        return end;
    }

    /** A file, with its path below the folder. */
    record Entry(JarFile jar, JarEntry entry, String path) implements InputStreamSource {

        String origin() {
            return jar.getName() + "!/" + entry.getName();
        }

        @Override
        public InputStream getInputStream() throws IOException {
            return jar.getInputStream(entry);
        }
    }
}
