package dev.pawl.internal.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.MigratorConfig;
import java.io.File;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLDecoder;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.InputStreamSource;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;
import org.springframework.core.io.support.ResourcePatternResolver;

/** Lists the files in the configured locations that count for one database. */
final class Locations {

    private static final String OPTIONAL = "optional:";
    private static final String VENDOR = "{vendor}";
    private static final String ALL_SCRIPTS = "/**/*.sql";

    private final @Nullable ClassLoader classLoader;
    private final List<String> ourFolders;
    private final Set<String> allFolders;
    private final FileFindings findings;
    private final MigratorConfig config;
    private final Map<String, SourceFile> byOrigin = new LinkedHashMap<>();
    private final SortedSet<String> flywaysForOthers = new TreeSet<>();
    private boolean onClassPath;

    Locations(
            MigratorConfig config,
            @Nullable ClassLoader classLoader,
            List<String> ourFolders,
            Set<String> allFolders,
            FileFindings findings) {
        this.config = config;
        this.allFolders = allFolders;
        this.classLoader = classLoader;
        this.ourFolders = ourFolders;
        this.findings = findings;
    }

    /** Compiled classes are among them only if they are on the class path. */
    List<SourceFile> scan() {
        for (String entry : config.locations()) {
            boolean optional = entry.strip().startsWith(OPTIONAL);
            String location = plain(entry.strip().substring(optional ? OPTIONAL.length() : 0));
            onClassPath = location.startsWith("classpath") || !location.contains(":");
            try {
                if (!scanFor(location) && !optional && config.locationsConfigured()) {
                    findings.add(FindingCode.BAD_LOCATION.error(
                            "The location " + location + " is not a folder that exists"
                                    + (onClassPath ? " on the class path." : "."),
                            "correct {migrations}.locations (classpath:path or file:path), or write optional:"
                                    + location + " if it may be absent."));
                }
            } catch (IOException | InvalidPathException e) {
                findings.add(FindingCode.BAD_LOCATION.error(
                        "The location " + location + " cannot be read: " + e,
                        "check the path, and that the application may read it."));
            }
        }
        if (!flywaysForOthers.isEmpty()) {
            warnOfFlywaysForOthers();
        }
        return new ArrayList<>(byOrigin.values());
    }

    /** In place of Flyway's word for the file system, and of a pattern for what any location holds. */
    private static String plain(String location) {
        String folder = location.endsWith(ALL_SCRIPTS)
                ? location.substring(0, location.length() - ALL_SCRIPTS.length())
                : location;
        return folder.startsWith("filesystem:") ? "file" + folder.substring(folder.indexOf(':')) : folder;
    }

    /** A folder's name means nothing to Flyway, and without a folder for this database it may mean nothing here. */
    private void warnOfFlywaysForOthers() {
        if (byOrigin.values().stream().allMatch(file -> file.vendorFolder() == null)) {
            findings.add(FindingCode.IGNORED_FILE.warning("Ignoring " + flywaysForOthers.size()
                    + " file(s) in folders that are named for other databases, such as " + flywaysForOthers.first()
                    + ". Flyway would run them; to have Pawl do so, add the folder to migrations.locations."));
        }
    }

    private boolean scanFor(String location) throws IOException {
        Map<String, @Nullable String> vendorByLocation = new LinkedHashMap<>();
        for (String folder : ourFolders) {
            vendorByLocation.put(location.replace(VENDOR, folder), location.contains(VENDOR) ? folder : null);
        }
        boolean found = false;
        for (Map.Entry<String, @Nullable String> each : vendorByLocation.entrySet()) {
            found |= scanLocation(each.getKey(), each.getValue());
        }
        if (!found && onClassPath) {
            for (Map.Entry<String, @Nullable String> each : vendorByLocation.entrySet()) {
                found |= scanJars(each.getKey(), each.getValue());
            }
        }
        return found;
    }

    /** A class loader finds no folder in a jar that lists only its files, so as a last resort every jar is read. */
    private boolean scanJars(String location, @Nullable String vendorFolder) throws IOException {
        String folder = everyRootOf(location).replaceFirst("^classpath\\*:/?", "");
        boolean found = false;
        for (Resource root : new PathMatchingResourcePatternResolver(classLoader).getResources("classpath*:")) {
            for (JarEntries.Entry entry : JarEntries.below(root, folder)) {
                addAt(entry.path(), entry.origin(), vendorFolder, entry);
                found = true;
            }
        }
        return found;
    }

    private boolean scanLocation(String location, @Nullable String vendorFolder) throws IOException {
        // Spring's resolver takes longer to load than a hundred files take to check.
        File plain = new File(location.substring(location.indexOf(':') + 1));
        if (location.startsWith("file:") && !location.startsWith("file://") && plain.isDirectory()) {
            walk(plain.toPath().toRealPath(), "", vendorFolder);
            return true;
        }
        ResourcePatternResolver resolver = new PathMatchingResourcePatternResolver(classLoader);
        boolean found = false;
        for (Resource root : roots(resolver, everyRootOf(location))) {
            if (root.isFile() && root.getFile().isDirectory()) {
                walk(root.getFile().toPath().toRealPath(), "", vendorFolder);
                found = true;
            } else if (!root.isFile()
                    && root.exists()
                    && (!isPattern(location) || root.getURL().toString().endsWith("/"))) {
                listArchive(resolver, root.getURL().toString(), vendorFolder);
                found = true;
            } else if (isPattern(location) && !suffixOf(location).isEmpty()) {
                String origin = root.isFile()
                        ? root.getFile().toPath().toRealPath().toString()
                        : root.getURL().toString();
                addAt(decoded(String.valueOf(root.getFilename())), origin, vendorFolder, root);
                found = true;
            }
        }
        return found;
    }

    /** Spring matches a pattern against a jar's folders only with a final slash, and against all else only without. */
    private static List<Resource> roots(ResourcePatternResolver resolver, String folder) throws IOException {
        List<Resource> roots = new ArrayList<>(List.of(resolver.getResources(folder)));
        if (isPattern(folder)) {
            roots.addAll(List.of(resolver.getResources(folder.substring(0, folder.length() - 1))));
        }
        return roots;
    }

    private static boolean isPattern(String location) {
        int path = location.indexOf(':') + 1;
        return location.indexOf('*', path) >= 0 || location.indexOf('?', path) >= 0;
    }

    /** A plain classpath: location would stop at the first jar that has the folder, and skip the rest in silence. */
    private static String everyRootOf(String location) {
        String folder = location.endsWith("/") ? location : location + "/";
        if (folder.startsWith("classpath:")) {
            return "classpath*:" + folder.substring("classpath:".length());
        }
        return folder.contains(":") ? folder : "classpath*:" + folder;
    }

    private void walk(Path folder, String prefix, @Nullable String vendorFolder) throws IOException {
        try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
            for (Path entry : entries) {
                String origin = entry.toString();
                String name = origin.substring(origin.lastIndexOf(File.separatorChar) + 1);
                if (name.endsWith(".sql") || !Files.isDirectory(entry)) {
                    add(prefix, name, origin, vendorFolder, new OnDisk(entry));
                } else if (!isLitter(name)) {
                    walk(entry, prefix + name + "/", vendorFolder);
                }
            }
        }
    }

    private void listArchive(ResourcePatternResolver resolver, String root, @Nullable String vendorFolder)
            throws IOException {
        for (Resource entry : resolver.getResources(root + "**")) {
            String url = entry.getURL().toString();
            if (!url.endsWith("/") && url.length() > root.length()) {
                addAt(decoded(url.substring(root.length())), url, vendorFolder, entry);
            }
        }
    }

    private void addAt(String path, String origin, @Nullable String vendorFolder, InputStreamSource content) {
        int name = path.lastIndexOf('/') + 1;
        add(path.substring(0, name), path.substring(name), origin, vendorFolder, content);
    }

    private static String decoded(String path) {
        try {
            return URLDecoder.decode(path.replace("+", "%2B"), UTF_8);
        } catch (IllegalArgumentException notEncoded) {
            return path;
        }
    }

    private void add(
            String folders, String name, String origin, @Nullable String locationsVendor, InputStreamSource content) {
        String vendorFolder = locationsVendor;
        String[] parts = folders.isEmpty()
                ? new String[0]
                : folders.toLowerCase(Locale.ROOT).split("/", -1);
        for (String folder : parts) {
            vendorFolder = allFolders.contains(folder) ? folder : vendorFolder;
            if (isLitter(folder)) {
                return;
            }
            if (vendorFolder != null && !ourFolders.contains(vendorFolder)) {
                if (name.startsWith("V") && name.contains("__")) {
                    flywaysForOthers.add(folders + name);
                }
                return;
            }
        }
        if (!isLitter(name) && (onClassPath || !name.endsWith(FlywayClasses.SUFFIX))) {
            byOrigin.putIfAbsent(
                    origin, new SourceFile(composed(folders + name), origin, vendorFolder, suffixOf(name), content));
        }
    }

    private String suffixOf(String name) {
        for (String suffix : config.naming().suffixes()) {
            if (name.endsWith(suffix)
                    || name.regionMatches(true, name.length() - suffix.length(), suffix, 0, suffix.length())) {
                return suffix;
            }
        }
        return "";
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
                || name.equalsIgnoreCase("__MACOSX");
    }

    private record OnDisk(Path path) implements InputStreamSource {

        /** The older API opens a file much sooner, but cannot name one that the platform's encoding cannot spell. */
        @Override
        public InputStream getInputStream() throws IOException {
            try {
                return new FileInputStream(path.toString());
            } catch (FileNotFoundException e) {
                return Files.newInputStream(path);
            }
        }
    }
}
