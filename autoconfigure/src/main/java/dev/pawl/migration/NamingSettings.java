package dev.pawl.migration;

import java.util.List;

/** The {@code migrations.naming.*} keys: how files in Flyway's layout are named, and how placeholders are written. */
public final class NamingSettings {

    /** What precedes the version in a name such as V1__notes.sql. It may be empty. */
    private String versionedPrefix = "V";

    /** What begins a name such as R__views.sql. */
    private String repeatablePrefix = "R";

    /** What precedes the description in such names. */
    private String separator = "__";

    /** What the names of SQL files end in. */
    private List<String> suffixes = List.of(".sql");

    /** What precedes the name of a placeholder. */
    private String placeholderPrefix = "${";

    /** What follows the name of a placeholder. */
    private String placeholderSuffix = "}";

    /** What follows "flyway" in the name of a built-in placeholder. */
    private String placeholderSeparator = ":";

    public String getVersionedPrefix() {
        return versionedPrefix;
    }

    public void setVersionedPrefix(String versionedPrefix) {
        this.versionedPrefix = versionedPrefix;
    }

    public String getRepeatablePrefix() {
        return repeatablePrefix;
    }

    public void setRepeatablePrefix(String repeatablePrefix) {
        this.repeatablePrefix = repeatablePrefix;
    }

    public String getSeparator() {
        return separator;
    }

    public void setSeparator(String separator) {
        this.separator = notEmpty("separator", separator);
    }

    public List<String> getSuffixes() {
        return suffixes;
    }

    public void setSuffixes(List<String> suffixes) {
        if (suffixes.isEmpty() || List.copyOf(suffixes).contains("")) {
            throw new IllegalArgumentException("migrations.naming.suffixes needs a suffix, such as .sql");
        }
        this.suffixes = List.copyOf(suffixes);
    }

    public String getPlaceholderPrefix() {
        return placeholderPrefix;
    }

    public void setPlaceholderPrefix(String placeholderPrefix) {
        this.placeholderPrefix = notEmpty("placeholder-prefix", placeholderPrefix);
    }

    public String getPlaceholderSuffix() {
        return placeholderSuffix;
    }

    public void setPlaceholderSuffix(String placeholderSuffix) {
        this.placeholderSuffix = notEmpty("placeholder-suffix", placeholderSuffix);
    }

    public String getPlaceholderSeparator() {
        return placeholderSeparator;
    }

    public void setPlaceholderSeparator(String placeholderSeparator) {
        this.placeholderSeparator = notEmpty("placeholder-separator", placeholderSeparator);
    }

    private static String notEmpty(String key, String text) {
        if (text.isEmpty()) {
            throw new IllegalArgumentException("migrations.naming." + key + " must not be empty");
        }
        return text;
    }
}
