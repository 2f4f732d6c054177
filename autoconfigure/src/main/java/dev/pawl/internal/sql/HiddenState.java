package dev.pawl.internal.sql;

import java.util.Set;

/**
 * What a statement does to session state that its own text does not show, as through stored code.
 *
 * @param sets the names, as {@link StateChange} has them, of what it may set
 * @param reads text in which each such name is one that it may read
 * @param unset counters that it reads, and that the database says this session has not set
 */
public record HiddenState(Set<String> sets, String reads, Set<String> unset) {

    public static final HiddenState NONE = new HiddenState(Set.of(), "", Set.of());
}
