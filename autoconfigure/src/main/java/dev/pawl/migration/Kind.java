package dev.pawl.migration;

/** What a row of the history stands for. Later releases may add kinds. */
public enum Kind {
    /** A SQL file. */
    SQL,
    /** The version at which Pawl took over an existing database; it covers every version up to its own. */
    BASELINE
}
