package dev.pawl.internal.model;

/** Makes an exception fit to be the cause of one that will be printed. */
public final class Causes {

    /** Causes can form a circle. */
    private static final int MOST_KEPT = 20;

    private Causes() {}

    /** A copy of each exception in the chain, with its type's name and its stack trace. */
    public static Throwable without(Secrets secrets, Throwable failure) {
        return copy(secrets, failure, MOST_KEPT);
    }

    private static Throwable copy(Secrets secrets, Throwable failure, int left) {
        Throwable cause = failure.getCause();
        Throwable copy = new RuntimeException(
                secrets.hideIn(failure.toString()), cause == null || left == 0 ? null : copy(secrets, cause, left - 1));
        copy.setStackTrace(failure.getStackTrace());
        return copy;
    }
}
