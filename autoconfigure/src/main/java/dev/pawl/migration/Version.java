package dev.pawl.migration;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * A migration's version: whole numbers of any size, joined by dots. Leading zeros and trailing zero parts mean nothing,
 * so {@code 001}, {@code 1} and {@code 1.0} are one version, and {@code 1.10} follows {@code 1.9}.
 */
public final class Version implements Comparable<Version> {

    /** The lowest version. */
    public static final Version ZERO = of("0");

    /** What a repeatable migration has in place of a version. It comes before every version, and its text is empty. */
    public static final Version NONE = new Version(List.of());

    /** Beyond this, numbers are taken for dates. */
    private static final int COUNT_DIGITS = 5;

    private final List<String> parts;
    private final String text;

    private Version(List<String> parts) {
        this.parts = parts;
        this.text = String.join(".", parts);
    }

    /**
     * Reads text such as {@code 007} or {@code 2.1}.
     *
     * @throws IllegalArgumentException if it is not a version
     */
    public static Version of(String text) {
        List<String> parts = new ArrayList<>(2);
        for (String part : text.strip().split("\\.", -1)) {
            if (!isNumber(part)) {
                throw new IllegalArgumentException(
                        "'" + text + "' is not a version; write digits, or digits joined by dots, such as 7 or 2.1");
            }
            int start = 0;
            while (start < part.length() - 1 && part.charAt(start) == '0') {
                start++;
            }
            parts.add(part.substring(start));
        }
        while (parts.size() > 1 && parts.get(parts.size() - 1).equals("0")) {
            parts.remove(parts.size() - 1);
        }
        return new Version(parts);
    }

    private static boolean isNumber(String part) {
        for (int i = 0; i < part.length(); i++) {
            if (part.charAt(i) < '0' || part.charAt(i) > '9') {
                return false;
            }
        }
        return !part.isEmpty();
    }

    /** Whether this version is higher than the other. */
    public boolean isAfter(Version other) {
        return compareTo(other) > 0;
    }

    /** The first part, if it is a small number that counts migrations, and not a date. */
    public OptionalInt count() {
        return parts.isEmpty() || parts.get(0).length() > COUNT_DIGITS
                ? OptionalInt.empty()
                : OptionalInt.of(Integer.parseInt(parts.get(0)));
    }

    @Override
    public int compareTo(Version other) {
        for (int i = 0; i < Math.min(parts.size(), other.parts.size()); i++) {
            String ours = parts.get(i);
            String theirs = other.parts.get(i);
            int order = ours.length() == theirs.length() ? ours.compareTo(theirs) : ours.length() - theirs.length();
            if (order != 0) {
                return order;
            }
        }
        return parts.size() - other.parts.size();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Version version && text.equals(version.text);
    }

    @Override
    public int hashCode() {
        return text.hashCode();
    }

    /** The shortest spelling, which is the one in the history table. */
    @Override
    public String toString() {
        return text;
    }
}
