package dev.pawl.internal.source;

import dev.pawl.migration.Version;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** {@code NNN_name.sql}, {@code schema.sql} and {@code after_migrate*.sql}. goose, dbmate and sqlx name files alike. */
final class PawlLayout implements Layout {

    /** The files so far that have a version but not the form NNN_name.sql. */
    final Set<String> unconventional = new TreeSet<>();

    @Override
    public @Nullable ScriptName recognise(SourceFile file) {
        String stem = file.stem();
        if (UpDownLayout.hasDirection(stem)) {
            return null;
        }
        int end = endOfVersion(stem);
        if (end > 0) {
            if (!stem.startsWith("_", end) || end + 1 == stem.length()) {
                unconventional.add(file.path());
            }
            return ScriptName.versioned(stem).inOwnLayout();
        }
        if (stem.equalsIgnoreCase("schema")) {
            return ScriptName.of(ScriptName.Use.SNAPSHOT, Version.NONE, "schema");
        }
        boolean alwaysRuns = stem.toLowerCase(Locale.ROOT).startsWith("after_migrate");
        return alwaysRuns ? ScriptName.of(ScriptName.Use.AFTER_RUN, Version.NONE, stem) : null;
    }

    static int endOfVersion(String text) {
        int end = 0;
        while (isDigit(text, end) || (end > 0 && text.startsWith(".", end) && isDigit(text, end + 1))) {
            end++;
        }
        return end;
    }

    static boolean isDigit(String text, int index) {
        return index < text.length() && text.charAt(index) >= '0' && text.charAt(index) <= '9';
    }
}
