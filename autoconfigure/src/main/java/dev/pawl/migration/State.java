package dev.pawl.migration;

/** How a migration stands in the history. */
public enum State {
    /** It ran to its end. */
    APPLIED,
    /** Part of it is committed, or may be: it is running, has failed, or was killed. */
    PARTIAL
}
