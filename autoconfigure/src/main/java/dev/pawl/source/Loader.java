package dev.pawl.source;

import dev.pawl.migration.Migration;
import dev.pawl.migration.Settings;
import dev.pawl.migration.Version;
import dev.pawl.sql.Syntax;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Turns the files in the locations into migrations. It reads names only; content is read when it is asked for. */
public final class Loader {

    /** Beyond this, numbers are taken for dates, which have gaps by nature. */
    private static final int SMALL_NUMBER_DIGITS = 5;

    private final Settings settings;
    private final List<String> vendorFolders;
    private final Supplier<Syntax> syntax;
    private final Findings findings;
    private final List<String> unconventional = new ArrayList<>();

    /** The vendor folders are those that count for this database, the most specific first. */
    public Loader(Settings settings, List<String> vendorFolders, Supplier<Syntax> syntax) {
        this.settings = settings;
        this.vendorFolders = vendorFolders;
        this.syntax = syntax;
        this.findings = new Findings(settings.isStrict());
    }

    public Sources load(@Nullable ClassLoader classLoader) {
        Map<Version, List<SqlMigration>> byVersion = new TreeMap<>();
        for (SourceFile file : new Locations(classLoader, vendorFolders, findings).scan(settings)) {
            SqlMigration migration = read(file);
            if (migration != null) {
                byVersion
                        .computeIfAbsent(migration.version(), version -> new ArrayList<>(1))
                        .add(migration);
            }
        }
        List<Migration> migrations = new ArrayList<>();
        for (List<SqlMigration> rivals : byVersion.values()) {
            migrations.add(choose(rivals));
        }
        if (migrations.isEmpty()) {
            findings.warn("Found no migrations in " + String.join(", ", settings.getLocations()) + ".");
        }
        if (!unconventional.isEmpty()) {
            findings.frownOn("Not named NNN_name.sql: " + String.join(", ", unconventional) + ".", "rename them");
        }
        reportGaps(migrations);
        return findings.around(migrations);
    }

    private @Nullable SqlMigration read(SourceFile file) {
        if (!FileName.isSql(file.name())) {
            if (FileName.isNearMiss(file.name())) {
                findings.warn("Ignoring " + file.path() + ": only files that end in .sql are migrations.");
            }
            return null;
        }
        FileName name = FileName.parse(file.name());
        if (name == null) {
            findings.refuse(
                    "The name of " + file.path() + " gives no version.",
                    "rename it to the form NNN_name.sql, or move it out of the migrations' location.");
            return null;
        }
        if (!name.conventional()) {
            unconventional.add(file.path());
        }
        return new SqlMigration(file, name, settings, syntax);
    }

    /** Of the files that share a version, the one in the most specific vendor folder counts. */
    private SqlMigration choose(List<SqlMigration> rivals) {
        if (rivals.size() == 1) {
            return rivals.get(0);
        }
        TreeMap<Integer, List<SqlMigration>> byRank = new TreeMap<>();
        for (SqlMigration rival : rivals) {
            String folder = rival.file().vendorFolder();
            int rank = folder == null ? vendorFolders.size() : vendorFolders.indexOf(folder);
            byRank.computeIfAbsent(rank, key -> new ArrayList<>()).add(rival);
        }
        for (List<SqlMigration> equals : byRank.values()) {
            if (equals.size() > 1) {
                findings.refuse(
                        "Version " + equals.get(0).version() + " is taken by more than one file:"
                                + equals.stream()
                                        .map(each -> "\n    " + each.file().origin())
                                        .collect(Collectors.joining()),
                        "give a new version to each that has not been applied anywhere. If a file was renamed, clean"
                                + " the build's output folder.");
            }
        }
        return byRank.firstEntry().getValue().get(0);
    }

    private void reportGaps(List<Migration> migrations) {
        StringJoiner gaps = new StringJoiner(", ");
        int previous = -1;
        for (Migration migration : migrations) {
            String version = migration.version().toString();
            int dot = version.indexOf('.');
            String whole = dot < 0 ? version : version.substring(0, dot);
            if (whole.length() > SMALL_NUMBER_DIGITS) {
                break;
            }
            int number = Integer.parseInt(whole);
            if (previous >= 0 && number > previous + 1) {
                gaps.add("between " + previous + " and " + number);
            }
            previous = number;
        }
        if (gaps.length() > 0) {
            findings.frownOn("The versions have a gap " + gaps + ".", "add the missing files");
        }
    }
}
