package dev.pawl.plan;

import dev.pawl.migration.Checksum;
import dev.pawl.migration.HistoryRow;
import dev.pawl.migration.Kind;
import dev.pawl.migration.Migration;
import dev.pawl.migration.State;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Tells from its content checksum that a file had no statement when it was applied. */
public final class EmptyScripts {

    /** That checksum covers the directives too, so there is one for each set that a new file's template has. */
    private static final Set<String> CHECKSUMS = checksums();

    private EmptyScripts() {}

    private static Set<String> checksums() {
        String block = "statementbegin\nstatementend\n";
        Set<String> checksums = new HashSet<>();
        for (String up : List.of(
                "",
                "up\n",
                "up notransaction\n",
                "up transaction false\n",
                "no transaction\nup\n",
                "up\nno transaction\n")) {
            for (String down : List.of("", "down\n", "down notransaction\n", "down\n" + block)) {
                checksums.add(Checksum.of(up + down));
                checksums.add(Checksum.of(up + block + down));
            }
        }
        return checksums;
    }

    static boolean wasEmpty(HistoryRow row) {
        return CHECKSUMS.contains(row.contentChecksum());
    }

    /**
     * Whether the file was applied empty and now has SQL, which removing its row lets run. Not so for an adopted row,
     * which would only be adopted again.
     */
    public static boolean wasFilledIn(HistoryRow row, Migration file) {
        return row.kind() == Kind.SQL
                && row.state() == State.APPLIED
                && row.adoptedFrom() == null
                && wasEmpty(row)
                && file.contentChecksum() != null
                && !CHECKSUMS.contains(file.contentChecksum());
    }
}
