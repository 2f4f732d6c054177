package dev.pawl.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pawl.migration.Settings;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.InputStreamSource;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;
import org.springframework.core.io.support.ResourcePatternResolver;

/** Lists the files in the configured locations that count for one database. */
final class Locations {

    private static final String OPTIONAL = "optional:";
    private static final String VENDOR = "{vendor}";
    private static final Set<String> VENDOR_FOLDERS = Set.of("sqlite", "postgresql", "mysql", "mariadb", "h2");

    private final ResourcePatternResolver resolver;
    private final List<String> ourFolders;
    private final Findings findings;
    private final Map<String, SourceFile> byOrigin = new TreeMap<>();

    Locations(@Nullable ClassLoader classLoader, List<String> ourFolders, Findings findings) {
        this.resolver = new PathMatchingResourcePatternResolver(classLoader);
        this.ourFolders = ourFolders;
        this.findings = findings;
    }

    List<SourceFile> scan(Settings settings) {
        for (String entry : settings.getLocations()) {
            boolean optional = entry.strip().startsWith(OPTIONAL);
            String location = entry.strip().substring(optional ? OPTIONAL.length() : 0);
            try {
                if (!scanForEachVendorName(location) && !optional && settings.hasConfiguredLocations()) {
                    findings.refuse(
                            "The location " + location + " is not a folder that exists.",
                            "correct migrations.locations (classpath:path or file:path), or write optional:" + location
                                    + " if it may be absent.");
                }
            } catch (IOException | InvalidPathException e) {
                findings.refuse(
                        "The location " + location + " cannot be read: " + e,
                        "check the path, and that the application may read it.");
            }
        }
        return new ArrayList<>(byOrigin.values());
    }

    private boolean scanForEachVendorName(String location) throws IOException {
        if (!location.contains(VENDOR)) {
            return scanLocation(location, null);
        }
        boolean found = false;
        for (String folder : ourFolders) {
            found |= scanLocation(location.replace(VENDOR, folder), folder);
        }
        return found;
    }

    private boolean scanLocation(String location, @Nullable String vendorFolder) throws IOException {
        boolean found = false;
        for (Resource root : resolver.getResources(everyRootOf(location))) {
            if (root.isFile() && root.getFile().isDirectory()) {
                walk(root.getFile().toPath().toRealPath(), "", vendorFolder);
                found = true;
            } else if (!root.isFile() && root.exists()) {
                listArchive(root.getURL().toString(), vendorFolder);
                found = true;
            }
        }
        return found;
    }

    /** A plain classpath: location would stop at the first jar that has the folder, and skip the rest in silence. */
    private static String everyRootOf(String location) {
        // Spring matches a pattern against folders only without the final slash.
        boolean pattern = location.substring(location.indexOf(':') + 1).contains("*") && location.startsWith("file:");
        String bare = location.endsWith("/") ? location.substring(0, location.length() - 1) : location;
        String folder = pattern ? bare : bare + "/";
        if (folder.startsWith("classpath:")) {
            return "classpath*:" + folder.substring("classpath:".length());
        }
        return folder.contains(":") ? folder : "classpath*:" + folder;
    }

    private void walk(Path folder, String prefix, @Nullable String vendorFolder) throws IOException {
        try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
            for (Path entry : entries) {
                String name = entry.getFileName().toString();
                if (isLitter(name)) {
                    continue;
                }
                if (Files.isDirectory(entry)) {
                    walk(entry, prefix + name + "/", vendorFolder);
                } else {
                    add(prefix + name, entry.toString(), vendorFolder, () -> Files.newInputStream(entry));
                }
            }
        }
    }

    private void listArchive(String root, @Nullable String vendorFolder) throws IOException {
        for (Resource entry : resolver.getResources(root + "**")) {
            String url = entry.getURL().toString();
            if (!url.endsWith("/") && url.length() > root.length()) {
                add(decoded(url.substring(root.length())), url, vendorFolder, entry);
            }
        }
    }

    private static String decoded(String path) {
        try {
            return URLDecoder.decode(path.replace("+", "%2B"), UTF_8);
        } catch (IllegalArgumentException notEncoded) {
            return path;
        }
    }

    private void add(String path, String origin, @Nullable String locationsVendor, InputStreamSource content) {
        String vendorFolder = locationsVendor;
        String[] parts = path.split("/", -1);
        for (int i = 0; i < parts.length; i++) {
            String part = parts[i].toLowerCase(Locale.ROOT);
            if (i < parts.length - 1 && VENDOR_FOLDERS.contains(part)) {
                vendorFolder = part;
            }
            if (isLitter(parts[i]) || (vendorFolder != null && !ourFolders.contains(vendorFolder))) {
                return;
            }
        }
        byOrigin.putIfAbsent(origin, new SourceFile(composed(path), origin, vendorFolder, content));
    }

    /** macOS stores an accent apart from its letter. */
    private static String composed(String path) {
        return path.getBytes(UTF_8).length == path.length() ? path : Normalizer.normalize(path, Normalizer.Form.NFC);
    }

    private static boolean isLitter(String name) {
        return name.startsWith(".")
                || name.endsWith("~")
                || name.startsWith("~$")
                || (name.startsWith("#") && name.endsWith("#"))
                || name.endsWith(".swp")
                || name.equals("__MACOSX");
    }
}
