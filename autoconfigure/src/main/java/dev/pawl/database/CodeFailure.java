package dev.pawl.database;

import dev.pawl.code.JavaMigration;
import java.sql.SQLException;
import java.util.Arrays;
import org.springframework.core.NestedExceptionUtils;

/** What a Java migration threw, with the database's state and code if the database was behind it. */
final class CodeFailure extends SQLException {

    private static final long serialVersionUID = 1L;

    private final String place;

    CodeFailure(JavaMigration code, Throwable thrown) {
        this(code, thrown, NestedExceptionUtils.getMostSpecificCause(thrown));
    }

    private CodeFailure(JavaMigration code, Throwable thrown, Throwable root) {
        super(
                root instanceof SQLException ? root.getMessage() : root.toString(),
                root instanceof SQLException sql ? sql.getSQLState() : null,
                root instanceof SQLException sql ? sql.getErrorCode() : 0);
        setStackTrace(thrown.getStackTrace());
        // No stack trace is printed, so the message must say where in the class it happened.
        this.place = Arrays.stream(thrown.getStackTrace())
                .filter(frame -> frame.getClassName().startsWith(code.getClass().getName()))
                .map(frame -> "at " + frame.getFileName() + ":" + frame.getLineNumber())
                .findFirst()
                .orElse("in its code");
    }

    String place() {
        return place;
    }
}
