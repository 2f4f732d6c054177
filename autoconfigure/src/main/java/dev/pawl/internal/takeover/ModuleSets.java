package dev.pawl.internal.takeover;

import dev.pawl.internal.model.Migration;
import dev.pawl.internal.model.MigratorConfig;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Writes the configuration that makes a migration set of each module, where Spring Modulith gave each a history. */
public final class ModuleSets {

    /** The folder of the migrations that belong to no module. */
    public static final String ROOT = "__root";

    private ModuleSets() {}

    /** The folders directly in the locations that hold any of the migrations, the root first. */
    static SortedSet<String> foldersOf(List<Migration> migrations) {
        return foldersIn(migrations.stream().map(Migration::script).toList());
    }

    public static SortedSet<String> foldersIn(List<String> paths) {
        SortedSet<String> folders = new TreeSet<>(
                Comparator.comparing((String folder) -> !folder.equals(ROOT)).thenComparing(Comparator.naturalOrder()));
        paths.stream()
                .filter(path -> path.contains("/"))
                .forEach(path -> folders.add(path.substring(0, path.indexOf('/'))));
        return folders;
    }

    /** An action. A folder that the map lacks has the table that Spring Modulith would give it. */
    public static String advice(MigratorConfig config, SortedSet<String> folders, Map<String, String> tablesByFolder) {
        String base = Objects.requireNonNullElse(config.adoptFrom(), "flyway_schema_history");
        StringBuilder advice = new StringBuilder(
                "make a migration set of each module, with these properties. On a new database the sets run"
                        + " in the order in which they are written, so put each after those that it needs."
                        + " Leave out any folder that is not a module's.\n");
        for (String folder : folders) {
            boolean isMain = folder.equals(folders.first());
            String keys = isMain
                    ? "\n    {migrations}."
                    : "\n    {migrations}.databases"
                            + (folder.matches("[a-z0-9-]+") ? "." + folder : "[" + folder + "]") + ".";
            String locations = config.locations().stream()
                    .map(location -> location.replaceFirst(
                                            "^(optional:)?", config.locations().size() > 1 ? "optional:" : "")
                                    .replaceFirst("/?$", "/")
                            + folder)
                    .collect(Collectors.joining(","));
            advice.append(keys).append("locations=").append(locations);
            advice.append(keys)
                    .append("adopt-from=")
                    .append(tablesByFolder.getOrDefault(folder, folder.equals(ROOT) ? base : base + "_" + folder));
            if (!isMain) {
                advice.append(keys)
                        .append("table=")
                        .append(config.table())
                        .append('_')
                        .append(folder);
                advice.append(config.schema() == null ? "" : keys + "schema=" + config.schema());
            }
        }
        return advice
                + "\n\nA further set inherits no other key, so repeat for each any URL, account or"
                + " placeholder that it needs.";
    }
}
