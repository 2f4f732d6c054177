package dev.pawl.migration;

/** What a row of the history stands for. Later releases may add kinds. */
public enum Kind {
    /** A SQL file. */
    SQL,
    /** A Java migration. */
    JAVA,
    /** The version at which Pawl took over an existing database; it covers every version up to its own. */
    BASELINE,
    /** A file with the whole schema, run on an empty database; it covers every version up to its own. */
    SNAPSHOT,
    /** One run of a file that has no version, and runs again whenever it changes. */
    REPEATABLE,
    /** Code that another tool applied before Pawl adopted its history; it needs no file or class. */
    EXTERNAL,
    /** A kind that a later release of Pawl wrote. This release never stores it, and leaves such a row alone. */
    UNKNOWN
}
