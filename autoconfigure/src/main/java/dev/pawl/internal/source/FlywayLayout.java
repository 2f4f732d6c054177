package dev.pawl.internal.source;

import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.MigratorConfig;
import dev.pawl.internal.sql.Placeholders;
import dev.pawl.migration.Version;
import java.nio.charset.Charset;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Flyway's versioned, repeatable, baseline and undo files, its callbacks, and their {@code .conf} side files. */
record FlywayLayout(SideFiles sideFiles, FileFindings findings, MigratorConfig config) implements Layout {

    private static final Set<String> OPTIONS =
            Set.of("executeInTransaction", "encoding", "placeholderReplacement", "shouldExecute");

    @Override
    public @Nullable ScriptName recognise(SourceFile file) {
        String stem = file.stem();
        if (stem.isEmpty() || PawlLayout.isDigit(stem, 0)) {
            return null;
        }
        int split = stem.indexOf("__");
        String prefix = split < 0 ? stem : stem.substring(0, split);
        String description = split < 0 ? "" : stem.substring(split + 2).replace('_', ' ');
        ScriptName name = named(file, prefix, description);
        return name == null || name.use() == ScriptName.Use.NEVER ? name : configured(file, name);
    }

    private @Nullable ScriptName named(SourceFile file, String prefix, String description) {
        String number = prefix.isEmpty() ? "" : prefix.substring(1).replace('_', '.');
        if (!number.isEmpty() && PawlLayout.endOfVersion(number) == number.length()) {
            return switch (prefix.charAt(0)) {
                case 'V' -> ScriptName.of(ScriptName.Use.VERSIONED, Version.of(number), description);
                case 'B' -> ScriptName.of(ScriptName.Use.SNAPSHOT, Version.of(number), description);
                case 'U' -> ScriptName.never();
                default -> null;
            };
        }
        return switch (prefix) {
            case "R" -> ScriptName.of(ScriptName.Use.REPEATABLE, Version.NONE, description);
            case "beforeMigrate" -> ScriptName.of(ScriptName.Use.BEFORE_RUN, Version.NONE, description);
            case "beforeEachMigrate" -> ScriptName.of(ScriptName.Use.BEFORE_EACH, Version.NONE, description);
            case "afterEachMigrate" -> ScriptName.of(ScriptName.Use.AFTER_EACH, Version.NONE, description);
            case "afterMigrate" -> ScriptName.of(ScriptName.Use.AFTER_RUN, Version.NONE, description);
            default -> prefix.matches("(before|after)[A-Z]\\w+|createSchema") ? refuseCallback(file, prefix) : null;
        };
    }

    private ScriptName refuseCallback(SourceFile file, String event) {
        findings.refuse(
                file,
                FindingCode.UNSUPPORTED_OPTION,
                file.path() + " is a callback for " + event + ", which Pawl does not run.",
                "remove it, or move its SQL to beforeMigrate, beforeEachMigrate, afterEachMigrate or afterMigrate.");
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
