package dev.pawl.source;

import dev.pawl.migration.Version;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What a file's name says.
 *
 * @param conventional whether it has the form NNN_name.sql
 */
record FileName(Version version, String name, boolean conventional) {

    private static final String SUFFIX = ".sql";

    static boolean isSql(String fileName) {
        return fileName.regionMatches(true, fileName.length() - SUFFIX.length(), SUFFIX, 0, SUFFIX.length());
    }

    /** Whether a file that is not SQL looks as if it was meant to be, like 001_x.sql.txt or 001_x.slq. */
    static boolean isNearMiss(String fileName) {
        String lower = fileName.toLowerCase(Locale.ROOT);
        return lower.contains(SUFFIX)
                || (endOfVersion(lower) > 0 && lower.matches("[\\d.]+[^.]*(\\.(slq|sq|txt|ddl|\\w+sql))?"));
    }

    /** Reads the name of a SQL file; null if it gives no version. */
    static @Nullable FileName parse(String fileName) {
        String stem = fileName.substring(0, fileName.length() - SUFFIX.length());
        int end = endOfVersion(stem);
        if (end == 0) {
            return null;
        }
        int start = end;
        while (start < stem.length() && "_-. ".indexOf(stem.charAt(start)) >= 0) {
            start++;
        }
        boolean conventional = stem.startsWith("_", end) && start < stem.length();
        return new FileName(Version.of(stem.substring(0, end)), stem.substring(start), conventional);
    }

    private static int endOfVersion(String stem) {
        int end = 0;
        while (isDigit(stem, end) || (end > 0 && stem.startsWith(".", end) && isDigit(stem, end + 1))) {
            end++;
        }
        return end;
    }

    private static boolean isDigit(String text, int index) {
        return index < text.length() && text.charAt(index) >= '0' && text.charAt(index) <= '9';
    }
}
