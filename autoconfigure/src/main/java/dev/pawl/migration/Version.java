package dev.pawl.migration;

import java.util.Arrays;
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
    public static final Version NONE = new Version();

    /** Beyond this, numbers are taken for dates. */
    private static final int COUNT_DIGITS = 5;

    private static final int LONG_DIGITS = 18;

    private final String[] parts;
    private final String text;
    /** The value of a version of one part that fits a long, as nearly all do; otherwise negative. */
    private final long value;

    private Version(String... parts) {
        this.parts = parts;
        this.text = parts.length == 1 ? parts[0] : String.join(".", parts);
        this.value = parts.length == 1 && text.length() <= LONG_DIGITS ? Long.parseLong(text) : -1;
    }

    /**
     * Reads text such as {@code 007} or {@code 2.1}.
     *
     * @throws IllegalArgumentException if it is not a version
     */
    public static Version of(String text) {
        String[] parts = text.indexOf('.') < 0
                ? new String[] {text.strip()}
                : text.strip().split("\\.", -1);
        int length = 1;
        for (int i = 0; i < parts.length; i++) {
            parts[i] = withoutLeadingZeros(parts[i], text);
            length = parts[i].equals("0") ? length : i + 1;
        }
        return new Version(length == parts.length ? parts : Arrays.copyOf(parts, length));
    }

    private static String withoutLeadingZeros(String part, String version) {
        char[] digits = part.toCharArray();
        boolean number = digits.length > 0;
        int start = digits.length - 1;
        for (int i = start; i >= 0; i--) {
            number &= digits[i] >= '0' && digits[i] <= '9';
            start = digits[i] == '0' ? start : i;
        }
        if (!number) {
            throw new IllegalArgumentException(
                    "'" + version + "' is not a version; write digits, or digits joined by dots, such as 7 or 2.1");
        }
        return part.substring(start);
    }

    /** Whether this version is higher than the other. */
    public boolean isAfter(Version other) {
        return compareTo(other) > 0;
    }

    /** The first part, if it is a small number that counts migrations, and not a date. */
    public OptionalInt count() {
        return parts.length == 0 || parts[0].length() > COUNT_DIGITS
                ? OptionalInt.empty()
                : OptionalInt.of(Integer.parseInt(parts[0]));
    }

    @Override
    public int compareTo(Version other) {
        if (value >= 0 && other.value >= 0) {
            return Long.compare(value, other.value);
        }
        for (int i = 0; i < parts.length && i < other.parts.length; i++) {
            String ours = parts[i];
            String theirs = other.parts[i];
            int order = ours.length() == theirs.length() ? ours.compareTo(theirs) : ours.length() - theirs.length();
            if (order != 0) {
                return order;
            }
        }
        return parts.length - other.parts.length;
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
