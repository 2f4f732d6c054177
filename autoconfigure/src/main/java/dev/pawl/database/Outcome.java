package dev.pawl.database;

/** What became of a statement that ran outside a transaction, when nobody saw it end. */
public enum Outcome {
    TOOK_EFFECT,
    /** It did not take effect, or running it again does no harm. */
    RUN_AGAIN,
    UNKNOWN;

    /** The footprint of a statement that is harmless to repeat. */
    public static final String REPEATABLE = "repeatable";

    /** The footprint of a statement that leaves nothing when it fails, but whose success does not show. */
    public static final String ALL_OR_NOTHING = "all-or-nothing";

    /** The footprint of a statement that can do anything, and stop anywhere. */
    public static final String UNKNOWABLE = "unknowable";
}
