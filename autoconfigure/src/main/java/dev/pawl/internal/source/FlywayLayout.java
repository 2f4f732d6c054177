package dev.pawl.internal.source;

import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.MigratorConfig;
import dev.pawl.internal.source.ScriptName.Use;
import dev.pawl.internal.sql.Placeholders;
import dev.pawl.migration.Version;
import java.nio.charset.Charset;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Flyway's versioned, repeatable, baseline and undo files, its callbacks, and their {@code .conf} side files. */
record FlywayLayout(SideFiles sideFiles, FileFindings findings, MigratorConfig config) implements Layout {

    private static final Set<String> OPTIONS =
            Set.of("executeInTransaction", "encoding", "placeholderReplacement", "shouldExecute");

    private static final Map<String, Use> CALLBACKS = Map.of(
            "beforeMigrate", Use.BEFORE_RUN,
            "beforeEachMigrate", Use.BEFORE_EACH,
            "afterEachMigrate", Use.AFTER_EACH,
            "afterMigrateApplied", Use.AFTER_APPLIED,
            "afterMigrate", Use.AFTER_RUN,
            "afterMigrateError", Use.AFTER_ERROR);

    @Override
    public @Nullable ScriptName recognise(SourceFile file) {
        String stem = file.stem();
        String separator = config.naming().separator();
        int split = stem.indexOf(separator);
        String description =
                split < 0 ? "" : stem.substring(split + separator.length()).replace('_', ' ');
        ScriptName name = stem.isEmpty() ? null : named(file, split < 0 ? stem : stem.substring(0, split), description);
        return name == null || name.use() == Use.NEVER ? name : configured(file, name);
    }

    private @Nullable ScriptName named(SourceFile file, String head, String description) {
        Version versioned = versionAfter(config.naming().versionedPrefix(), head);
        if (versioned != null) {
            return ScriptName.of(Use.VERSIONED, versioned, description);
        }
        Version baseline = versionAfter("B", head);
        if (baseline != null) {
            return ScriptName.of(Use.SNAPSHOT, baseline, description);
        }
        Use use = head.equals(config.naming().repeatablePrefix()) ? Use.REPEATABLE : CALLBACKS.get(head);
        if (use != null) {
            return ScriptName.of(use, Version.NONE, description);
        }
        if (head.matches("(before|after)[A-Z]\\w+|createSchema")) {
            return refuseCallback(file, head);
        }
        return versionAfter("U", head) == null ? null : ScriptName.never();
    }

    static @Nullable Version versionAfter(String prefix, String head) {
        String number =
                head.startsWith(prefix) ? head.substring(prefix.length()).replace('_', '.') : "";
        return !number.isEmpty() && PawlLayout.endOfVersion(number) == number.length() ? Version.of(number) : null;
    }

    private ScriptName refuseCallback(SourceFile file, String event) {
        findings.refuse(
                file,
                FindingCode.UNSUPPORTED_OPTION,
                file.path() + " is a callback for " + event + ", which Pawl does not run.",
                "remove it, or move its SQL to one of " + String.join(", ", new TreeSet<>(CALLBACKS.keySet())) + ".");
        return ScriptName.never();
    }

    private ScriptName configured(SourceFile file, ScriptName name) {
        Map<String, String> options = sideFiles.read(file, file.name() + ".conf", OPTIONS);
        if (!options.getOrDefault("shouldExecute", "true").equalsIgnoreCase("true")) {
            findings.refuse(
                    file,
                    FindingCode.UNSUPPORTED_OPTION,
                    file.path() + ".conf sets shouldExecute, which Pawl does not honour.",
                    "put the file in a location that only the environments that need it list in"
                            + " {migrations}.locations.");
        }
        Charset encoding = null;
        try {
            encoding = options.containsKey("encoding") ? Charset.forName(options.get("encoding")) : null;
        } catch (IllegalArgumentException e) {
            String description = file.path() + ".conf names the unknown encoding " + options.get("encoding") + ".";
            findings.refuse(file, FindingCode.UNSUPPORTED_OPTION, description, "correct it.");
        }
        boolean replaces = sideFiles.flag(file, options, "placeholderReplacement", config.placeholderReplacement());
        Placeholders.Rule rule = replaces ? Placeholders.Rule.NEEDED_EVERYWHERE : Placeholders.Rule.TEXT;
        return name.readAs(sideFiles.flag(file, options, "executeInTransaction", true), encoding, rule);
    }
}
