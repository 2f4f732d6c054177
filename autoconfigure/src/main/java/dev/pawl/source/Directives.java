package dev.pawl.source;

import dev.pawl.migration.Version;
import dev.pawl.sql.Markers;
import dev.pawl.sql.ScriptException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Collects the {@code -- +migrate} lines of one file as the splitter meets them. */
final class Directives implements Markers {

    private static final Pattern DIRECTIVE =
            Pattern.compile("(--|/\\*|#)[-\\s]*+\\+\\s*+migrate(.*)", Pattern.CASE_INSENSITIVE | Pattern.DOTALL);

    private final List<Version> dependencies = new ArrayList<>();
    private final List<ScriptException> faults = new ArrayList<>();
    private final StringBuilder content = new StringBuilder();
    private boolean hasUp;
    private boolean inDown;
    private boolean transactional = true;

    @Override
    public Meaning read(String comment, int line, boolean afterSql) {
        Matcher directive = comment.indexOf('+') < 0 ? null : DIRECTIVE.matcher(comment);
        if (directive == null || !directive.matches()) {
            return Meaning.NONE;
        }
        String text = directive
                .group(2)
                .toLowerCase(Locale.ROOT)
                .replaceAll("[\\s\\h,:]+", " ")
                .strip();
        List<String> words = List.of(text.split(" ", -1));
        try {
            if (!directive.group(1).equals("--")) {
                throw new IllegalArgumentException("must be a comment that begins with --");
            }
            obey(words.get(0), words.subList(1, words.size()), afterSql);
        } catch (IllegalArgumentException e) {
            faults.add(new ScriptException(
                    line,
                    "the directive '" + comment.strip() + "' " + e.getMessage(),
                    "write '-- +migrate Up', '-- +migrate Up notransaction' or '-- +migrate Depends: 003 005', before"
                            + " any SQL."));
        }
        content.append(text).append('\n');
        return inDown ? Meaning.SKIP : Meaning.RUN;
    }

    private void obey(String name, List<String> arguments, boolean afterSql) {
        switch (name) {
            case "up" -> {
                require(!afterSql && !hasUp, "must come once, before any SQL");
                require(arguments.isEmpty() || arguments.equals(List.of("notransaction")), "has an unknown option");
                transactional = arguments.isEmpty();
                hasUp = true;
                inDown = false;
            }
            case "depends" -> {
                require(!afterSql, "must come before any SQL");
                require(!arguments.isEmpty(), "names no version");
                for (String argument : arguments) {
                    require(argument.matches("\\d+(\\.\\d+)*"), "names '" + argument + "', which is not a version");
                    dependencies.add(Version.of(argument));
                }
            }
            case "down" -> inDown = true;
            case "statementbegin", "statementend" -> require(arguments.isEmpty(), "takes no option");
            default -> throw new IllegalArgumentException("is unknown");
        }
    }

    private static void require(boolean condition, String otherwise) {
        if (!condition) {
            throw new IllegalArgumentException(otherwise);
        }
    }

    List<Version> dependencies() {
        return dependencies;
    }

    List<ScriptException> faults() {
        return faults;
    }

    boolean hasUp() {
        return hasUp;
    }

    boolean isTransactional() {
        return transactional;
    }

    /** The directives in one spelling, for the content checksum. */
    String content() {
        return content.toString();
    }
}
