package dev.pawl.internal.plan;

import dev.pawl.internal.model.Checksum;
import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Migration;
import dev.pawl.migration.Kind;
import dev.pawl.migration.State;
import dev.pawl.migration.Version;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Tells from its content checksum that a file had no statement when it was applied. */
public final class EmptyScripts {

    /** The longest that a version is taken to be padded with zeros. */
    private static final int PADDED_WIDTH = 6;

    private EmptyScripts() {}

    /** The row does not say what its file depended on, so that is taken from the file as it is now. */
    static boolean wasEmpty(HistoryRow row, Migration file) {
        return checksums(file.dependencies()).contains(row.contentChecksum());
    }

    /** That checksum covers the directives too, so there is one for each set that a new file's template has. */
    private static Set<String> checksums(List<Version> dependencies) {
        String block = "statementbegin\nstatementend\n";
        Set<String> heads = new HashSet<>();
        String[] ups = {
            "", "up\n", "up notransaction\n", "up transaction false\n", "no transaction\nup\n", "up\nno transaction\n"
        };
        for (String up : ups) {
            for (String depends : spellings(dependencies)) {
                heads.add(depends + up);
                heads.add(up + depends);
            }
        }
        Set<String> checksums = new HashSet<>();
        for (String head : heads) {
            for (String down : List.of("", "down\n", "down notransaction\n", "down\n" + block)) {
                checksums.add(Checksum.of(head + down));
                checksums.add(Checksum.of(head + block + down));
            }
        }
        return checksums;
    }

    /** Not at all, in one directive, or in one each. */
    private static Set<String> spellings(List<Version> dependencies) {
        Set<String> spellings = new HashSet<>(Set.of(""));
        for (int width = 1; width <= PADDED_WIDTH && !dependencies.isEmpty(); width++) {
            List<String> padded = new ArrayList<>();
            for (Version version : dependencies) {
                padded.add("0".repeat(Math.max(0, width - version.toString().length())) + version);
            }
            spellings.add("depends " + String.join(" ", padded) + "\n");
            spellings.add("depends " + String.join("\ndepends ", padded) + "\n");
        }
        return spellings;
    }

    /** Whether removing its row lets a file run that was applied empty. An adopted row would be adopted again. */
    public static boolean wasFilledIn(HistoryRow row, Migration file) {
        return row.kind() == Kind.SQL
                && row.state() == State.APPLIED
                && row.adoptedFrom() == null
                && wasEmpty(row, file)
                && file.contentChecksum() != null
                && !checksums(file.dependencies()).contains(file.contentChecksum());
    }
}
