package dev.pawl.internal.model;

/**
 * The point in a script just after one of its statements.
 *
 * @param statement how many statements lie before this point
 * @param line where the last of them begins
 * @param checksum covers the content of all of them
 */
public record Position(long statement, int line, String checksum) {

    public static final Position START = new Position(0, 0, "");

    /** The end of a Java migration, which counts as one statement. */
    public static final Position CODE = new Position(1, 0, "code");

    /** In place of a checksum, says that all up to the end of the statement's transaction is meant. */
    private static final String OPENS_TRANSACTION = "transaction";

    /** Stands for a transaction that has no BEGIN, by its first statement. */
    public static Position transactionFrom(long statement, int line) {
        return new Position(statement, line, OPENS_TRANSACTION);
    }

    public boolean opensTransaction() {
        return checksum.equals(OPENS_TRANSACTION);
    }

    public boolean isAfter(Position other) {
        return statement > other.statement;
    }

    /** Says, without a full stop, that the script is committed up to here. */
    public String describe() {
        if (equals(CODE)) {
            return "Its code has run and is committed";
        }
        if (statement == 0) {
            return "None of its statements is known to be committed";
        }
        return statement == 1
                ? "Its first statement, on line " + line + ", is committed"
                : "Its first " + statement + " statements, through the one on line " + line + ", are committed";
    }
}
