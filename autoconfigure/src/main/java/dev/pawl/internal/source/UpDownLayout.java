package dev.pawl.internal.source;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** golang-migrate's and sqlx's {@code N_name.up.sql} and {@code N_name.down.sql}. */
final class UpDownLayout implements Layout {

    static boolean hasDirection(String stem) {
        String name = stem.toLowerCase(Locale.ROOT);
        return name.endsWith(".up") || name.endsWith(".down");
    }

    @Override
    public @Nullable ScriptName recognise(SourceFile file) {
        String stem = file.stem().toLowerCase(Locale.ROOT);
        if (stem.endsWith(".down")) {
            return ScriptName.never();
        }
        if (!PawlLayout.isDigit(stem, 0) || !stem.endsWith(".up")) {
            return null;
        }
        return ScriptName.versioned(file.stem().substring(0, stem.length() - ".up".length()));
    }
}
