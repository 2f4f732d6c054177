package dev.pawl.internal.source;

import dev.pawl.internal.sql.Placeholders;
import dev.pawl.migration.Version;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/**
 * What a file's name and place say about it.
 *
 * @param version {@link Version#NONE} unless it is a versioned file, or a snapshot whose name has one
 * @param ownLayout whether it is named in Pawl's way, and so must follow Pawl's conventions
 * @param transactional false if something outside the file says that it runs without a transaction
 * @param encoding null for the configured one
 * @param follows the version that must be applied before it; {@link Version#NONE} if its name says nothing of that
 */
record ScriptName(
        Use use,
        Version version,
        String name,
        boolean ownLayout,
        boolean transactional,
        @Nullable Charset encoding,
        Placeholders.Rule placeholders,
        Version follows) {
    /** When a script runs. */
    enum Use {
        VERSIONED,
        SNAPSHOT,
        REPEATABLE,
        BEFORE_RUN,
        BEFORE_EACH,
        AFTER_EACH,
        /** After a run that has applied something. */
        AFTER_APPLIED,
        AFTER_RUN,
        AFTER_ERROR,
        /** Down and undo SQL, and files that have been refused. */
        NEVER
    }

    static ScriptName of(Use use, Version version, String name) {
        return new ScriptName(use, version, name, false, true, null, Placeholders.Rule.NEEDED_IN_SQL, Version.NONE);
    }

    /** For text that begins with a version, such as 001_name. */
    static ScriptName versioned(String text) {
        int end = PawlLayout.endOfVersion(text);
        int name = end;
        while (name < text.length() && "_-. ".indexOf(text.charAt(name)) >= 0) {
            name++;
        }
        return of(Use.VERSIONED, Version.of(text.substring(0, end)), text.substring(name));
    }

    static ScriptName never() {
        return of(Use.NEVER, Version.NONE, "");
    }

    ScriptName inOwnLayout() {
        return new ScriptName(use, version, name, true, transactional, encoding, placeholders, follows);
    }

    ScriptName at(Version declared) {
        return new ScriptName(use, declared, name, ownLayout, transactional, encoding, placeholders, follows);
    }

    ScriptName readAs(boolean inTransaction, @Nullable Charset charset, Placeholders.Rule rule) {
        return new ScriptName(use, version, name, ownLayout, inTransaction, charset, rule, follows);
    }

    ScriptName after(Version earlier) {
        return new ScriptName(use, version, name, ownLayout, transactional, encoding, placeholders, earlier);
    }

    /** Files with the same key are rivals, of which one counts. */
    Object key() {
        return use == Use.VERSIONED ? version : use + " " + (version.equals(Version.NONE) ? name : version);
    }
}
