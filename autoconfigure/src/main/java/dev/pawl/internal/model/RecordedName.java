package dev.pawl.internal.model;

import java.text.Normalizer;
import java.util.Locale;
import java.util.regex.Pattern;

/** Holds the name that another tool has recorded for a migration against the name that a file has. */
public final class RecordedName {

    /** Flyway cuts a long description short with this. */
    private static final String CUT = "...";

    private RecordedName() {}

    /** The recorded name may be a whole file name, or only a version. Without two names nothing differs. */
    public static boolean differs(String recorded, String name) {
        String theirs = plain(recorded.replaceFirst("^.*/(?=V?\\d)", "").replaceFirst("(?i)(\\.up)?\\.sql$", ""));
        String ours = plain(name);
        if (ours.isEmpty() || theirs.matches("v?\\d*")) {
            return false;
        }
        return recorded.endsWith(CUT) ? !ours.startsWith(theirs) : !theirs.matches("(v?\\d+)?" + Pattern.quote(ours));
    }

    /** Tools differ in what they make of underscores, and file systems in how they store accents. */
    private static String plain(String name) {
        return Normalizer.normalize(name, Normalizer.Form.NFC)
                .toLowerCase(Locale.ROOT)
                .replaceAll("[^\\p{L}\\p{N}]", "");
    }
}
