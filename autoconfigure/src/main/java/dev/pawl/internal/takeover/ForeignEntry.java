package dev.pawl.internal.takeover;

import dev.pawl.migration.Kind;
import dev.pawl.migration.Version;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Something that another tool has applied, or tried to.
 *
 * @param id tells it from the table's other entries, for good
 * @param name as the tool has recorded it
 * @param checksums null if there is no file, or the tool has recorded none
 */
record ForeignEntry(
        String id,
        Kind kind,
        Version version,
        String name,
        @Nullable Instant time,
        @Nullable Checksums checksums,
        boolean failed) {

    static ForeignEntry applied(Version version, String name, @Nullable Instant time, @Nullable Checksums checksums) {
        return new ForeignEntry(version.toString(), Kind.SQL, version, name, time, checksums, false);
    }

    /** Whether its checksum shows that the tool has applied the very file that has its version now. */
    boolean isProven() {
        return checksums != null && checksums.agree;
    }

    /** In the tool's own terms. They may agree although they differ, as when a checkout has changed line ends. */
    record Checksums(String recorded, String now, boolean agree) {}
}
