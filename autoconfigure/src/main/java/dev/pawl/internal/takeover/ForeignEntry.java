package dev.pawl.internal.takeover;

import dev.pawl.migration.Kind;
import dev.pawl.migration.Version;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Something that another tool has applied.
 *
 * @param id tells it from the table's other entries, for good
 * @param name for a repeatable migration, what it is known by
 * @param mismatch null if the file has the checksum that the tool recorded, or there is none to compare
 */
record ForeignEntry(
        String id,
        Kind kind,
        Version version,
        String name,
        @Nullable Instant time,
        @Nullable Mismatch mismatch) {
    static ForeignEntry applied(Version version, String name, @Nullable Instant time, @Nullable Mismatch mismatch) {
        return new ForeignEntry(version.toString(), Kind.SQL, version, name, time, mismatch);
    }

    /** Two checksums in the tool's own terms. */
    record Mismatch(String recorded, String now) {}
}
