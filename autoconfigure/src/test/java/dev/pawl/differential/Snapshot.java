package dev.pawl.differential;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * All that a database holds, without the history.
 *
 * @param facts a line for each part of the schema and for each row
 * @param counters the sequences, which no rollback takes back, each with the SQL that puts it where it stands
 */
record Snapshot(List<String> facts, Map<String, String> counters) {

    /** Each row of a fixture has such a mark, by which it is known wherever a script moves it. */
    private static final Pattern MARK = Pattern.compile("old-[a-z]\\d");

    Set<String> oldRows() {
        return facts.stream()
                .flatMap(fact -> MARK.matcher(fact).results())
                .map(MatchResult::group)
                .collect(Collectors.toCollection(TreeSet::new));
    }

    Snapshot withoutCounters() {
        return new Snapshot(facts, Map.of());
    }

    Snapshot withoutJournalMode() {
        return new Snapshot(
                facts.stream().filter(fact -> !fact.startsWith("journal_mode ")).toList(), counters);
    }

    /** Empty if the two are equal. */
    String differenceFrom(Snapshot expected) {
        return linesNotIn(expected, "only after Pawl: ") + expected.linesNotIn(this, "only expected:   ");
    }

    private String linesNotIn(Snapshot other, String label) {
        List<String> lines = lines();
        other.lines().forEach(lines::remove);
        return lines.stream().sorted().map(line -> label + line + "\n").collect(Collectors.joining());
    }

    private List<String> lines() {
        List<String> lines = new ArrayList<>(facts);
        lines.addAll(counters.values());
        return lines;
    }
}
