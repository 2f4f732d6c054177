package dev.pawl.autoconfigure.flyway;

import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.FindingCode;
import java.util.ArrayList;
import java.util.List;

/**
 * Finds the keys that would change what Flyway migrates, and that Pawl has nothing like. Any other key that has no
 * equivalent has no bearing on which files run or what they do, or is one that Boot itself ignores.
 */
record UnsupportedKeys(Keys keys) {

    private static final List<Rule> RULES = List.of(
            new Rule("callback-locations", "", "add those folders to spring.flyway.locations"),
            new Rule("cherry-pick", "", "leave the other files out of the locations"),
            new Rule("detect-encoding", "false", "save the files as UTF-8 or with a byte order mark"),
            new Rule("dry-run-output", "", "set {migrations}.mode=plan, which prints what would run"),
            new Rule("error-overrides", "", "have the statements that may fail handle their errors themselves"),
            new Rule(
                    "execute-in-transaction",
                    "true",
                    "give each file that needs it a side file <name>.sql.conf with executeInTransaction=false"),
            new Rule("group", "false", "put what must commit together into one file"),
            new Rule("skip-default-callbacks", "false", "take the callback files out of the locations"),
            new Rule("skip-default-resolvers", "false", "take the files that are not to run out of the locations"),
            new Rule(
                    "skip-executing-migrations",
                    "false",
                    "record the migrations with {migrations}.repair.action=mark-applied"));

    List<Finding> problems() {
        List<Finding> problems = new ArrayList<>();
        for (Rule rule : RULES) {
            boolean isSet = rule.harmless.isEmpty()
                    ? !keys.list(rule.key).isEmpty()
                    : keys.flag(rule.key, rule.harmless.equals("true")) != rule.harmless.equals("true");
            if (isSet) {
                problems.add(refusal(
                        rule.key + " would change what Flyway migrates, and Pawl has nothing like it.",
                        "remove the key, and " + rule.instead + "."));
            }
        }
        boolean namesSchema =
                !keys.list("schemas").isEmpty() || keys.text("default-schema").isPresent();
        if (namesSchema && !keys.flag("create-schemas", true)) {
            problems.add(refusal(
                    "create-schemas is false, but Pawl creates any schema that is absent.",
                    "remove the key, and create the schemas beforehand."));
        }
        if (!keys.text("target").orElse("").matches("(?i)latest|[\\d._]*") && !keys.isOverridden("target")) {
            problems.add(refusal("target is not a version.", "set {migrations}.target to one, or remove the key."));
        }
        for (String location : keys.list("locations")) {
            if (location.matches("(?!classpath|file)\\w+:.*") && !keys.isOverridden("locations")) {
                problems.add(refusal(
                        "locations has " + location + ", which Pawl cannot read.",
                        "put those files on the class path or the file system."));
            }
        }
        for (String pattern : keys.list("ignore-migration-patterns")) {
            if (!pattern.strip()
                    .matches("(?i)((\\*|versioned|repeatable):(future|missing|pending)|repeatable:(\\*|ignored))?")) {
                problems.add(refusal(
                        "ignore-migration-patterns has " + pattern
                                + ". Pawl knows the states future and missing, and never skips a late file.",
                        "write *:future,*:missing in its place. To apply late files, set"
                                + " {migrations}.out-of-order=true."));
            }
        }
        return problems;
    }

    private static Finding refusal(String fromKeyOn, String action) {
        return FindingCode.BAD_CONFIGURATION.error(Keys.PREFIX + fromKeyOn, action);
    }

    /** A flag with the value at which it does no harm, or with an empty one, a list that must be empty. */
    private record Rule(String key, String harmless, String instead) {}
}
