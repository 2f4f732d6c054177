package dev.pawl.internal.source;

import dev.pawl.migration.Version;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** golang-migrate's and sqlx's {@code N_name.up.sql} and {@code N_name.down.sql}. */
final class UpDownLayout implements Layout {

    static boolean hasDirection(String stem) {
        int dot = stem.lastIndexOf('.');
        return dot >= 0
                && (stem.substring(dot).equalsIgnoreCase(".up")
                        || stem.substring(dot).equalsIgnoreCase(".down"));
    }

    @Override
    public @Nullable ScriptName recognise(SourceFile file) {

        String stem = file.stem().toLowerCase(Locale.ROOT);
        if (stem.endsWith(".down")) {
            return ScriptName.never();
        }
        int end = PawlLayout.endOfVersion(stem);
        if (end == 0 || !stem.endsWith(".up")) {
            return null;
        }
        String name = PawlLayout.nameAfter(file.stem().substring(0, stem.length() - ".up".length()), end);
        return ScriptName.of(ScriptName.Use.VERSIONED, Version.of(stem.substring(0, end)), name);
    }
}
