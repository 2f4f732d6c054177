package dev.pawl.internal.sql;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * What a statement does to session state such as a variable or a temporary table.
 *
 * @param names in lower case
 */
public record StateChange(Effect effect, List<String> names) {

    /** Begins the name of state that every later statement depends on without naming it. */
    static final String SETTING = "the setting ";

    /** Any statement may mean it, so no row is removed once it is lost. */
    public static final String UNNAMED_TABLE = "a temporary table whose name is computed";

    public static final StateChange NONE = new StateChange(Effect.REPEATABLE, List.of());

    public static StateChange of(ScriptStatement statement) {
        Effect effect = statement.has(Trait.COMPUTED) ? Effect.UNREPEATABLE : Effect.REPEATABLE;
        List<String> names = new ArrayList<>();
        for (Operation operation : statement.operations()) {
            String name = operation.object().lowerCase();
            if (operation.is(Verb.DROP) && statement.canBeTemporary(operation.kind())) {
                effect = Effect.DROPPED;
                names.add(name);
            } else if (operation.is(Verb.CREATE) && statement.has(Trait.TEMPORARY)) {
                effect = Effect.UNREPEATABLE;
                // A trigger works without being named again.
                names.add(operation.isAbout(ObjectKind.TRIGGER) ? setting("made by the trigger " + name) : name);
            } else if (operation.is(Verb.SET, ObjectKind.VARIABLE)) {
                names.add(name);
            } else if (operation.is(Verb.SET, ObjectKind.SETTING) && !statement.has(Trait.LOCAL)) {
                names.add(setting(name));
            }
        }
        return names.isEmpty() ? NONE : new StateChange(effect, names);
    }

    /** The name of state that every later statement depends on, whether or not it names it. */
    public static String setting(String name) {
        return SETTING + name.toLowerCase(Locale.ROOT);
    }

    /** How the named state is changed. */
    public enum Effect {
        /** Running the statement again gives the same state, as long as what it reads is the same. */
        REPEATABLE,
        /** The state depends on the moment at which the statement ran. */
        UNREPEATABLE,
        DROPPED
    }
}
