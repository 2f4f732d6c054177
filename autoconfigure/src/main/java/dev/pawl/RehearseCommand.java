package dev.pawl;

import dev.pawl.internal.dialect.FileDatabase;
import dev.pawl.internal.schema.Schema;
import dev.pawl.migration.MigrationEvent;
import dev.pawl.migration.MigrationException;
import dev.pawl.migration.Problem;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;

/** Applies what is pending to a temporary copy of a SQLite database, and says what that did. */
final class RehearseCommand {

    private final Context original;
    private final Consumer<String> report;

    RehearseCommand(Context original, Consumer<String> report) {
        this.original = original;
        this.report = report;
    }

    List<PendingMigration> run() throws SQLException {
        if (!(original.database() instanceof FileDatabase local)) {
            throw new MigrationException(
                    "A rehearsal runs on a copy of a SQLite file, and this database ("
                            + original.database().vendor() + ") is not one.",
                    "use migrations.mode=plan to see what would run.");
        }
        return local.onCopy(
                scratch -> rehearseOn(original.setup().onScratch(scratch).listenedToBy(this::note)));
    }

    private List<PendingMigration> rehearseOn(Setup copy) {
        Schema schemaBefore = copy.connected(Context::schema);
        Map<String, Long> rowsBefore = copy.connected(Context::rowCounts);
        report.accept("Rehearsing on a copy; the database itself is not touched.");
        List<PendingMigration> applied;
        try {
            applied = copy.connected(context -> new MigrateCommand(context).migrate());
        } catch (MigrationException e) {
            Problem first = e.problems().get(0);
            throw e.problems().size() > 1
                    ? e
                    : new MigrationException(
                            "The rehearsal failed on its copy; the database itself is untouched.\n\n"
                                    + first.description(),
                            first.action(),
                            e.getCause());
        }
        section("Schema changes", schemaBefore.differencesFrom(copy.connected(Context::schema), "before", "after"));
        section("Rows", rowChanges(rowsBefore, copy.connected(Context::rowCounts)));
        return applied;
    }

    private void note(MigrationEvent event) {
        if (event instanceof MigrationEvent.MigrationApplied applied) {
            report.accept("    " + applied.script() + ": " + applied.duration().toMillis() + " ms");
        }
    }

    private static List<String> rowChanges(Map<String, Long> before, Map<String, Long> after) {
        Set<String> tables = new TreeSet<>(before.keySet());
        tables.addAll(after.keySet());
        List<String> lines = new ArrayList<>();
        for (String table : tables) {
            long from = before.getOrDefault(table, 0L);
            long to = after.getOrDefault(table, 0L);
            lines.add(String.format(Locale.ROOT, "%s: %d -> %d (%+d)", table, from, to, to - from));
        }
        return lines;
    }

    private void section(String title, List<String> lines) {
        report.accept(title + (lines.isEmpty() ? ": none" : ":"));
        lines.forEach(line -> report.accept("    " + line));
    }
}
