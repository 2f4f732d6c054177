package dev.pawl.internal.model;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Takes placeholder values and passwords out of text that a database or a program wrote. */
public final class Secrets {

    /** Databases cut long values short, so any stretch of this length counts as the value. */
    private static final int TELLING_LENGTH = 8;

    /** A shorter value is hidden only as a whole word, or no message would stay readable. */
    private static final int DISTINCTIVE_LENGTH = 4;

    /** Causes can form a circle. */
    private static final int CAUSES_KEPT = 20;

    private static final String HIDDEN = "***";

    private final List<String> values = new ArrayList<>();

    public Secrets(Collection<String> values) {
        for (String value : values) {
            if (!value.isBlank()) {
                this.values.add(value);
            }
        }
    }

    public Secrets and(@Nullable String value) {
        List<String> all = new ArrayList<>(values);
        all.add(value == null ? "" : value);
        return new Secrets(all);
    }

    /** These secrets, and the passwords written in a statement. */
    public Secrets andPasswordsIn(String sql) {
        return andMatches(Passwords.IN_SQL, sql);
    }

    /** A driver may quote a piece of a URL, in which its password no longer looks like one. */
    public Secrets andPasswordsInUrl(String url) {
        return andMatches(Passwords.IN_URL, url);
    }

    private Secrets andMatches(Pattern passwords, String text) {
        List<String> all = new ArrayList<>(values);
        passwords.matcher(text).results().forEach(password -> all.add(password.group(3)));
        return new Secrets(all);
    }

    public String hideIn(String text) {
        BitSet secret = new BitSet();
        for (String value : values) {
            int length = Math.min(value.length(), TELLING_LENGTH);
            Set<String> stretches = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
            for (int i = 0; i + length <= value.length(); i++) {
                stretches.add(value.substring(i, i + length));
            }
            for (int i = 0; i + length <= text.length(); i++) {
                if (stretches.contains(text.substring(i, i + length))
                        && (length >= DISTINCTIVE_LENGTH || standsAlone(text, i, i + length))) {
                    secret.set(i, i + length);
                }
            }
        }
        StringBuilder shown = new StringBuilder();
        int from = 0;
        for (int at = secret.nextSetBit(0); at >= 0; at = secret.nextSetBit(from)) {
            shown.append(text, from, at).append(HIDDEN);
            from = secret.nextClearBit(at);
        }
        return hidePasswords(shown.append(text, from, text.length()).toString());
    }

    /** A copy of the exception that is safe to print, without the causes that would repeat its message. */
    public SQLException hideIn(SQLException exception) {
        SQLException copy = new SQLException(
                hideIn(String.valueOf(exception.getMessage())), exception.getSQLState(), exception.getErrorCode());
        copy.setStackTrace(exception.getStackTrace());
        return copy;
    }

    /** A copy of each exception in the chain, with its type's name and its stack trace, that is safe to print. */
    public Throwable hideInCauses(Throwable failure) {
        return copy(failure, CAUSES_KEPT);
    }

    private Throwable copy(Throwable failure, int left) {
        Throwable cause = failure.getCause() == null || left == 0 ? null : copy(failure.getCause(), left - 1);
        Throwable copy = new RuntimeException(hideIn(failure.toString()), cause);
        copy.setStackTrace(failure.getStackTrace());
        return copy;
    }

    /** Hides the passwords that SQL or a URL spells out. */
    public static String hidePasswords(String text) {
        String shown = Passwords.IN_SQL.matcher(text).replaceAll("$1$2" + HIDDEN);
        return Passwords.IN_URL.matcher(shown).replaceAll("$1$2" + HIDDEN);
    }

    private static boolean standsAlone(String text, int from, int to) {
        return (from == 0 || !Character.isLetterOrDigit(text.charAt(from - 1)))
                && (to == text.length() || !Character.isLetterOrDigit(text.charAt(to)));
    }

    /** A class of their own, so that a start with nothing to report compiles no pattern. */
    private static final class Passwords {
        static final Pattern IN_SQL = Pattern.compile(
                "(\\b(?:\\w*PASSWORD(?:\\s++FOR\\s++\\S++)?|IDENTIFIED(?:\\s++(?:WITH|VIA)\\s++\\S++)?\\s++BY)"
                        + "[\\s=(]*+E?)(''(?=[^'\\s;,)])|\\\\'|['\"]|\\$\\w*+\\$)"
                        + "(?!\\$\\{)((?:\\2\\2|(?!\\2)\\\\?+.)++)",
                Pattern.CASE_INSENSITIVE);
        static final Pattern IN_URL = Pattern.compile(
                "(?:(password=)|(://[^/:@\\s]++:)(?=[^/@\\s]++@))(?!\\$\\{)([^&;@\\s'\"]++)", Pattern.CASE_INSENSITIVE);
    }
}
