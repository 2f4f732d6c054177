package dev.pawl.internal.source;

import dev.pawl.internal.model.Migration;
import dev.pawl.internal.sql.Placeholders;
import dev.pawl.migration.Version;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A folder each: Prisma's {@code <version>_name/migration.sql} and Diesel's {@code <date>_name/up.sql}. */
public record FolderLayout(SideFiles sideFiles) implements Layout {

    private static final int DATE_DIGITS = 8;
    private static final int TIMESTAMP_DIGITS = 14;

    @Override
    public @Nullable ScriptName recognise(SourceFile file) {
        String folder = file.folderName();
        if (!PawlLayout.isDigit(folder, 0)) {
            return null;
        }
        return switch (file.stem().toLowerCase(Locale.ROOT)) {
            case "migration" -> ScriptName.versioned(folder);
            case "up" -> diesel(file, folder);
            case "down" -> ScriptName.never();
            default -> null;
        };
    }

    private @Nullable ScriptName diesel(SourceFile file, String folder) {
        String[] parts = folder.split("_", 2);
        String digits = parts[0].replace("-", "");
        if (!digits.matches("\\d+")) {
            return null;
        }
        Map<String, String> options = sideFiles.read(file, "metadata.toml", Set.of("run_in_transaction"));
        boolean transactional = sideFiles.flag(file, options, "run_in_transaction", true);
        return ScriptName.of(ScriptName.Use.VERSIONED, dieselVersion(digits), parts.length > 1 ? parts[1] : "")
                .readAs(transactional, null, Placeholders.Rule.NEEDED_IN_SQL);
    }

    /**
     * Prisma runs its folders in the order of their names, so 20250317_b follows 20250102120000_a. Histories hold the
     * versions as numbers, so the order is kept by making each folder depend on the one before it.
     */
    static void orderAsPrisma(Map<Version, Migration> byVersion) {
        List<SqlMigration> byNumber = new ArrayList<>();
        for (Migration each : byVersion.values()) {
            if (each instanceof SqlMigration script && script.file.stem().equalsIgnoreCase("migration")) {
                byNumber.add(script);
            }
        }
        if (byNumber.size() < 2) {
            return;
        }
        List<SqlMigration> byText = new ArrayList<>(byNumber);
        // A further part of the version is not Prisma's. It was added to tell two folders with one number apart.
        byText.sort(Comparator.comparing(each -> each.file.folderName().replaceFirst("^(\\d+)\\.\\d+", "$1")));
        boolean differs = !byText.equals(byNumber);
        for (int i = 1; differs && i < byText.size(); i++) {
            SqlMigration script = byText.get(i);
            byVersion.put(
                    script.version(),
                    script.named(script.naming.after(byText.get(i - 1).version())));
        }
    }

    /** Diesel compares versions as text. Dates filled up to one length compare the same way as numbers. */
    public static Version dieselVersion(String digits) {
        if (digits.length() > TIMESTAMP_DIGITS) {
            return Version.of(digits.substring(0, TIMESTAMP_DIGITS) + "." + digits.substring(TIMESTAMP_DIGITS));
        }
        return Version.of(
                digits.length() < DATE_DIGITS ? digits : digits + "0".repeat(TIMESTAMP_DIGITS - digits.length()));
    }
}
