package dev.pawl.differential;

/** A run that was wrong. Its message is the evidence. */
final class Mismatch extends Exception {

    private static final long serialVersionUID = 1L;

    private final String symptom;

    Mismatch(String symptom, String evidence) {
        super(evidence);
        this.symptom = symptom;
    }

    /** The same for all runs that went wrong in the same way. */
    String symptom() {
        return symptom;
    }

    static void requireEqual(Snapshot actual, Snapshot expected, String symptom, String context) throws Mismatch {
        String difference = actual.differenceFrom(expected);
        if (!difference.isEmpty()) {
            throw new Mismatch(symptom, difference + context);
        }
    }
}
