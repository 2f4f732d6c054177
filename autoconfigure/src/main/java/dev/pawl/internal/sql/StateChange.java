package dev.pawl.internal.sql;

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

    public static StateChange of(Effect effect, String name) {
        return new StateChange(effect, List.of(name.toLowerCase(Locale.ROOT)));
    }

    /** The name of state that every later statement depends on, whether or not it names it. */
    public static String setting(String name) {
        return SETTING + name.toLowerCase(Locale.ROOT);
    }

    /** Drops each name of the list that begins at the index. */
    public static StateChange dropping(Tokens statement, int index) {
        return new StateChange(
                Effect.DROPPED,
                statement.nameList(index).stream()
                        .map(name -> statement.simpleName(name).toLowerCase(Locale.ROOT))
                        .toList());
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
