package dev.pawl.internal.sql;

import java.util.List;

/**
 * One thing that a statement does.
 *
 * @param other the new name, the table of an index or trigger, or the partition that is detached
 */
public record Operation(Verb verb, ObjectKind kind, ObjectName object, ObjectName other) {

    public boolean is(Verb... verbs) {
        return List.of(verbs).contains(verb);
    }

    public boolean isAbout(ObjectKind... kinds) {
        return List.of(kinds).contains(kind);
    }

    public boolean is(Verb what, ObjectKind ofKind) {
        return verb == what && kind == ofKind;
    }
}
