package dev.pawl.internal.execute;

import java.sql.SQLException;
import java.util.Arrays;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.dao.DataAccessException;

/** What a Java migration threw, with the database's state and code if the database was behind it. */
final class CodeFailure extends SQLException {

    private static final long serialVersionUID = 1L;

    /** No stack trace is printed, so the message must say where in the class it happened. */
    final String place;

    CodeFailure(String className, Throwable thrown) {
        this(className, thrown, NestedExceptionUtils.getMostSpecificCause(thrown));
    }

    private CodeFailure(String className, Throwable thrown, Throwable root) {
        super(
                describe(thrown, root),
                root instanceof SQLException sql ? sql.getSQLState() : null,
                root instanceof SQLException sql ? sql.getErrorCode() : 0);
        initCause(thrown);
        setStackTrace(thrown.getStackTrace());
        this.place = Arrays.stream(thrown.getStackTrace())
                .filter(frame -> frame.getClassName().startsWith(className))
                .map(frame -> "at " + frame.getFileName() + ":" + frame.getLineNumber())
                .findFirst()
                .orElse("in its code");
    }

    /** The migration's own words and then the root cause's. Wrappers in between only repeat those, or the SQL. */
    private static String describe(Throwable thrown, Throwable root) {
        String cause = root instanceof SQLException ? String.valueOf(root.getMessage()) : root.toString();
        boolean ownWords = !thrown.equals(root)
                && !(thrown instanceof DataAccessException)
                && !String.valueOf(thrown.getMessage()).equals(String.valueOf(thrown.getCause()));
        return ownWords ? thrown + "\nCaused by: " + cause : cause;
    }
}
