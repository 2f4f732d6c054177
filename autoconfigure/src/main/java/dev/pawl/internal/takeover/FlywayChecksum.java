package dev.pawl.internal.takeover;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pawl.internal.flyway.FlywayAdapter;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.model.ScriptException;
import dev.pawl.internal.source.CodeMigration;
import dev.pawl.internal.source.SqlMigration;
import dev.pawl.internal.sql.Placeholders;
import dev.pawl.migration.Kind;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** The checksum that Flyway would record for a migration. */
public final class FlywayChecksum {

    private FlywayChecksum() {}

    /**
     * Of a file, a CRC32 over the lines without their ends; a repeatable's placeholders are replaced first. Null if the
     * file cannot be read, or the code declares none.
     */
    public static @Nullable Integer of(@Nullable Migration migration) {
        if (migration instanceof CodeMigration code && code.code() instanceof FlywayAdapter adapter) {
            return adapter.declaredChecksum();
        }
        if (!(migration instanceof SqlMigration script) || script.checksum() == null) {
            return null;
        }
        CRC32 crc = new CRC32();
        try {
            script.forEachLine(
                    script.kind() == Kind.REPEATABLE ? script.placeholders() : Placeholders.NONE,
                    line -> crc.update(line.getBytes(UTF_8)));
        } catch (ScriptException e) {
            throw e.in(script.script()).toFailure(null);
        }
        return (int) crc.getValue();
    }

    /** Flyway 3 took the CRC32 of the file's bytes, and a table keeps such checksums through later releases. */
    static ForeignEntry.@Nullable Checksums compare(@Nullable Migration migration, String recorded) {
        // A repeatable class that has gained a checksum has changed.
        boolean gainedOne =
                recorded.isEmpty() && migration instanceof CodeMigration && migration.kind() == Kind.REPEATABLE;
        Integer now = recorded.isEmpty() && !gainedOne ? null : of(migration);
        if (now == null) {
            return null;
        }
        boolean agree = recorded.equals(now.toString());
        if (!agree && migration instanceof SqlMigration script && script.kind() == Kind.SQL) {
            try (InputStream bytes = script.openBytes()) {
                agree = LineEndHashes.crcsOf(bytes).contains(Integer.valueOf(recorded));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return new ForeignEntry.Checksums(gainedOne ? "none" : recorded, now.toString(), agree);
    }
}
