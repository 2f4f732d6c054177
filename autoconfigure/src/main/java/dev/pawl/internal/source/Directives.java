package dev.pawl.internal.source;

import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.ScriptException;
import dev.pawl.internal.sql.Markers;
import dev.pawl.migration.Version;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import org.jspecify.annotations.Nullable;

/** Collects the instructions in one file's comments as the splitter meets them. */
final class Directives implements Markers {

    private final List<Version> dependencies = new ArrayList<>();
    private final List<ScriptException> faults = new ArrayList<>();
    private final StringBuilder content = new StringBuilder();
    private @Nullable Version snapshot;
    private boolean afterSql;
    private boolean hasUp;
    private boolean inDown;
    private boolean transactional = true;

    @Override
    public Meaning read(String comment, int line, boolean followsSql) {
        afterSql = followsSql;
        for (MarkerStyle style : MarkerStyle.values()) {
            Matcher directive = style.matcher(comment);
            if (directive.matches()) {
                String text = directive
                        .group(2)
                        .toLowerCase(Locale.ROOT)
                        .replaceAll("[\\s\\h,:]+", " ")
                        .strip();
                List<String> words = List.of(text.split(" ", -1));
                try {
                    require(directive.group(1).equals("--"), "must be a comment that begins with --");
                    style.obey(words.get(0), words.subList(1, words.size()), this);
                } catch (IllegalArgumentException e) {
                    faults.add(FindingCode.BAD_DIRECTIVE.at(
                            line, "the directive '" + comment.strip() + "' " + e.getMessage(), style.remedy()));
                }
                content.append(text).append('\n');
                return inDown ? Meaning.SKIP : Meaning.RUN;
            }
        }
        return Meaning.NONE;
    }

    /** dbmate allows further pairs of up and down. */
    void up(boolean withoutTransaction) {
        require(inDown || (!afterSql && !hasUp), "must come once, before any SQL");
        transactional &= !withoutTransaction;
        hasUp = true;
        inDown = false;
    }

    void down() {
        inDown = true;
    }

    void withoutTransaction() {
        transactional = false;
    }

    void dependOn(List<String> arguments) {
        dependencies.addAll(versions(arguments));
    }

    void snapshotOf(List<String> arguments) {
        require(arguments.size() <= 1 && snapshot == null, "must name one version");
        snapshot = versions(arguments).get(0);
    }

    private List<Version> versions(List<String> arguments) {
        require(!afterSql, "must come before any SQL");
        require(!arguments.isEmpty(), "names no version");
        for (String argument : arguments) {
            require(argument.matches("\\d+(\\.\\d+)*"), "names '" + argument + "', which is not a version");
        }
        return arguments.stream().map(Version::of).toList();
    }

    static void require(boolean condition, String otherwise) {
        if (!condition) {
            throw new IllegalArgumentException(otherwise);
        }
    }

    List<Version> dependencies() {
        return dependencies;
    }

    @Nullable
    Version snapshot() {
        return snapshot;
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
