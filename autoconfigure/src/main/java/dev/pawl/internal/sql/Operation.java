package dev.pawl.internal.sql;

/**
 * One thing that a statement does.
 *
 * @param other the new name, the table of an index or trigger, or the partition that is detached
 */
public record Operation(Verb verb, ObjectKind kind, ObjectName object, ObjectName other) {

    public boolean is(Verb only) {
        return verb == only;
    }

    public boolean is(Verb... verbs) {
        return isAmong(verb, verbs);
    }

    public boolean isAbout(ObjectKind... kinds) {
        return isAmong(kind, kinds);
    }

    public boolean is(Verb what, ObjectKind ofKind) {
        return verb == what && kind == ofKind;
    }

    /** Runs several times for each statement of a dump, so it makes no list. */
    static boolean isAmong(Object constant, Object[] constants) {
        for (Object each : constants) {
            if (each == constant) {
                return true;
            }
        }
        return false;
    }
}
