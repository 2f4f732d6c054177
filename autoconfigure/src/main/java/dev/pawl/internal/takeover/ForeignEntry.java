package dev.pawl.internal.takeover;

import dev.pawl.internal.model.Migration;
import dev.pawl.migration.Kind;
import dev.pawl.migration.Version;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Something that another tool has applied, or tried to.
 *
 * @param id tells it from the table's other entries, for good
 * @param name as the tool has recorded it
 * @param account that applied it; empty if the tool has recorded none
 * @param checksums null if there is no file, or the tool has recorded none
 */
record ForeignEntry(
        String id,
        Kind kind,
        Version version,
        String name,
        @Nullable Instant time,
        String account,
        long millis,
        @Nullable Checksums checksums,
        boolean failed) {

    static ForeignEntry applied(Version version, String name, @Nullable Instant time, @Nullable Checksums checksums) {
        return new ForeignEntry(version.toString(), Kind.SQL, version, name, time, "", 0, checksums, false);
    }

    /** Whether it shows that the tool has applied the very migration that has its version now. */
    boolean isProvenTo(@Nullable Migration now) {
        return checksums != null
                ? checksums.agree
                : kind == Kind.EXTERNAL && now != null && now.name().equals(name);
    }

    /** In the tool's own terms. They may agree although they differ, as when a checkout has changed line ends. */
    record Checksums(String recorded, String now, boolean agree) {}
}
