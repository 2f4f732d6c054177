package dev.pawl.internal.schema;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeSet;

/** Each part of a schema, such as "column work.title", with its definition in one spelling. */
public record Schema(SortedMap<String, String> parts) {

    /** One line for each part that only one of the two has, or that they define differently. */
    public List<String> differencesFrom(Schema other, String ourName, String otherName) {
        Set<String> names = new TreeSet<>(parts.keySet());
        names.addAll(other.parts.keySet());
        List<String> differences = new ArrayList<>();
        for (String name : names) {
            String ours = parts.get(name);
            String theirs = other.parts.get(name);
            if (ours == null || theirs == null) {
                String definition = ours == null ? theirs : ours;
                differences.add(name + ": only " + (ours == null ? otherName : ourName)
                        + (requireNonNull(definition).isEmpty() ? "" : " (" + definition + ")"));
            } else if (!ours.equals(theirs)) {
                differences.add(name + ": " + ours + " " + ourName + ", but " + theirs + " " + otherName);
            }
        }
        return differences;
    }
}
