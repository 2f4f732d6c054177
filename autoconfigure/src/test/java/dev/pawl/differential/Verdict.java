package dev.pawl.differential;

/** The ways in which a run can be right. */
enum Verdict {
    /** Equal schema, rows and sequences. */
    PLAIN_EQUAL,
    /** Equal once the client had the commit, or fired the triggers, that the database demanded. */
    PLAIN_EQUAL_WITH_REMEDY,
    /** The script is invalid: both failed, and Pawl's report is true. */
    PLAIN_BOTH_FAILED,
    /** The client needed a remedy, and Pawl failed instead for a reason that it may give. */
    PLAIN_REMEDY_DECLINED,
    /** Pawl found orphans in a script that drops a SQLite table or turns foreign keys off. */
    PLAIN_ORPHANS_REFUSED,

    FAULT_ROLLED_BACK,
    FAULT_HALF_APPLIED,
    FAULT_IN_DOUBT,
    CORRECTED_EQUAL,
    /** Pawl would not resume, and changed nothing. */
    CORRECTED_DECLINED,

    BUSY_EQUAL_AFTER_STEPPING_BACK,
    BUSY_EQUAL_AFTER_WAITING,
    /** The script needed no lock that the other connection held. */
    BUSY_EQUAL_UNHINDERED
}
