package dev.pawl.internal.takeover;

import dev.pawl.internal.dialect.Database;
import dev.pawl.internal.model.Checksum;
import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.model.RecordedName;
import dev.pawl.internal.source.SqlMigration;
import dev.pawl.migration.Kind;
import dev.pawl.migration.Version;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.security.NoSuchAlgorithmException;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The rows of another tool's table, and the application's files to hold them against. */
final class ForeignTable {

    static final String GIVE_A_BASELINE =
            "set {migrations}.adopt-from=none, and {migrations}.baseline.version to where the database stands.";

    final List<Row> rows;
    final NavigableMap<Version, Migration> versioned = new TreeMap<>();
    final Map<String, Migration> repeatables = new HashMap<>();
    final List<Finding> problems = new ArrayList<>();
    private final String name;
    private final List<HistoryRow> history;

    ForeignTable(Database database, String name, List<Migration> available, List<HistoryRow> history)
            throws SQLException {
        this.history = history;
        this.name = name;
        this.rows = database.jdbc.query("SELECT * FROM " + database.qualify(name), ForeignTable::read);
        for (Migration migration : available) {
            if (migration.kind() == Kind.REPEATABLE) {
                repeatables.put(migration.name(), migration);
            } else if (migration.kind() == Kind.SQL || migration.kind() == Kind.JAVA) {
                versioned.put(migration.version(), migration);
            }
        }
    }

    private static List<Row> read(ResultSet result) throws SQLException {
        List<Row> rows = new ArrayList<>();
        while (result.next()) {
            Map<String, Object> values = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
            for (int i = 1; i <= result.getMetaData().getColumnCount(); i++) {
                Object value = result.getObject(i);
                if (value != null) {
                    values.put(result.getMetaData().getColumnLabel(i), value);
                }
            }
            rows.add(new Row(values));
        }
        return rows;
    }

    List<Row> rowsBy(String numberColumn) {
        return rows.stream()
                .sorted(Comparator.comparingLong(row -> Long.parseLong(row.text(numberColumn))))
                .toList();
    }

    /** What a tool that keeps only its latest version has applied below that. A file that came late is not among it. */
    Stream<Version> versionsBelow(Version latest) {
        // Such a tool's ids are its versions, which stay what they were when a row is renumbered.
        TreeSet<Version> adopted = new TreeSet<>();
        for (HistoryRow row : history) {
            if (row.adoptedFrom() != null) {
                adopted.add(
                        Version.of(row.adoptedFrom().substring(row.adoptedFrom().lastIndexOf('#') + 1)));
            }
        }
        Version seen = adopted.isEmpty() ? Version.NONE : adopted.last();
        return Stream.concat(
                        adopted.stream(),
                        versioned.tailMap(seen, false).values().stream()
                                .filter(each -> each.kind() == Kind.SQL)
                                .map(Migration::version))
                .filter(latest::isAfter);
    }

    /** In version order, by the columns with each one's name and time. Without an algorithm no hash is compared. */
    List<ForeignEntry> entries(List<Row> applied, String name, String time, @Nullable String algorithm) {
        Map<Version, ForeignEntry> entries = new TreeMap<>();
        for (Row row : applied) {
            Version version = versionOfFileNamed(row.text(name));
            ForeignEntry entry = ForeignEntry.applied(
                    version, row.text(name), row.time(time), compareHash(version, algorithm, row.text("checksum")));
            ForeignEntry twin = entries.putIfAbsent(version, entry);
            if (twin != null && !twin.name().equals(entry.name()) && history.isEmpty()) {
                refuse(
                        twin.name() + " and " + entry.name() + " were both applied as version " + version,
                        "keep both files, and add a part to the version of the later one, as in " + version
                                + ".1. Change nothing else in its name.");
            }
        }
        return List.copyOf(entries.values());
    }

    /** Of files that shared a number, all but one have since been given a further part: 7_b.sql is now 7.1_b.sql. */
    private Version versionOfFileNamed(String recorded) {
        Version number = versionIn(recorded);
        if (hasNoName(recorded) || isNamed(versioned.get(number), recorded)) {
            return number;
        }
        return versioned.tailMap(number, false).values().stream()
                .takeWhile(each -> each.version().toString().startsWith(number + "."))
                .filter(each -> isNamed(each, recorded))
                .map(Migration::version)
                .findFirst()
                .orElse(number);
    }

    private static boolean hasNoName(String recorded) {
        return recorded.matches("V?[\\d.]*");
    }

    private static boolean isNamed(@Nullable Migration file, String recorded) {
        return file != null && !file.name().isEmpty() && !RecordedName.differs(recorded, file.name());
    }

    /** The version at the start of a number, or of a file's or folder's name. */
    private static Version versionIn(String text) {
        Matcher version = Pattern.compile("(?:.*/)?V?(\\d+(?:\\.\\d+)*).*").matcher(text);
        if (!version.matches()) {
            throw new IllegalArgumentException("'" + text + "' gives no version");
        }
        return Version.of(version.group(1));
    }

    /** Compares a hash of the file's bytes, of which the tool may have kept only the start. */
    private ForeignEntry.@Nullable Checksums compareHash(Version version, @Nullable String algorithm, String recorded) {
        if (!(versioned.get(version) instanceof SqlMigration script) || algorithm == null || recorded.isEmpty()) {
            return null;
        }
        try (InputStream bytes = script.openBytes()) {
            List<String> hashes = LineEndHashes.of(bytes, algorithm);
            boolean same = hashes.stream().anyMatch(hash -> hash.startsWith(recorded.toLowerCase(Locale.ROOT)));
            return new ForeignEntry.Checksums(recorded, hashes.get(0), same);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    void refuse(String what, String action) {
        problems.add(
                FindingCode.CANNOT_ADOPT.error("The history in " + name + " cannot be adopted: " + what + ".", action));
    }

    /** One row, whose columns each database types in its own way. */
    record Row(Map<String, Object> values) {

        private static final long FIRST_MILLISECOND_TIME = 100_000_000_000L;

        /** Empty for NULL, and hex for bytes. */
        String text(String column) {
            Object value = values.getOrDefault(column, "");
            return value instanceof byte[] bytes ? Checksum.hex(bytes) : value.toString();
        }

        boolean flag(String column) {
            return text(column).matches("(?i)1|t|true");
        }

        /** Text and times without a zone are taken for UTC. Null if it is no time. */
        @Nullable
        Instant time(String column) {
            Object value = values.get(column);
            if (value instanceof Timestamp timestamp) {
                return timestamp.toInstant();
            } else if (value instanceof Number number) {
                long count = number.longValue();
                return count < FIRST_MILLISECOND_TIME ? Instant.ofEpochSecond(count) : Instant.ofEpochMilli(count);
            }
            Matcher time = Pattern.compile("(\\d{4}-\\d\\d-\\d\\d)[ T](\\d\\d:\\d\\d(?::\\d\\d(?:\\.\\d{1,9})?)?)"
                            + " ?(Z|[+-]\\d\\d(?::?\\d\\d)?)?.*")
                    .matcher(text(column));
            return time.matches()
                    ? LocalDateTime.parse(time.group(1) + "T" + time.group(2))
                            .toInstant(ZoneOffset.of(Objects.requireNonNullElse(time.group(3), "Z")))
                    : null;
        }
    }
}
