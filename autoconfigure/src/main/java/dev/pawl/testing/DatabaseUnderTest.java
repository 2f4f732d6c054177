package dev.pawl.testing;

import dev.pawl.Migrator;
import dev.pawl.Workbench;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;

/** A database at some version, for a test to fill and then migrate further. */
public final class DatabaseUnderTest {

    private final DataSource dataSource;
    private final Consumer<Migrator.Builder> configuration;
    private @Nullable Map<String, Long> rowsBefore;
    private Map<String, Long> rowsAfter = Map.of();

    DatabaseUnderTest(DataSource dataSource, Consumer<Migrator.Builder> configuration) {
        this.dataSource = dataSource;
        this.configuration = configuration;
    }

    /** For code under test that wants one. */
    public DataSource dataSource() {
        return dataSource;
    }

    /** For filling the database, and for looking at the result. */
    public JdbcClient jdbc() {
        return JdbcClient.create(dataSource);
    }

    /** Applies all remaining migrations. */
    public void migrate() {
        migrateTo("latest");
    }

    /** Applies the migrations up to that version, but no repeatable or always-run script. */
    public void migrateTo(String version) {
        Migrator migrator = migrator(version, null);
        rowsBefore = new Workbench(migrator).rowCounts();
        new Workbench(migrator).migrate(true);
        rowsAfter = new Workbench(migrator).rowCounts();
    }

    /**
     * Asserts that no table has fewer rows than just before the last call to migrate.
     *
     * @param exceptIn tables that are meant to lose rows, or to be dropped or renamed
     */
    public void assertNoRowsLost(String... exceptIn) {
        if (rowsBefore == null || rowsBefore.values().stream().allMatch(count -> count == 0)) {
            throw new AssertionError("There were no rows to lose: fill the database, and then migrate it.");
        }
        List<String> losses = new ArrayList<>();
        rowsBefore.forEach((table, before) -> {
            Long after = rowsAfter.get(table);
            if (before > (after == null ? 0 : after) && Stream.of(exceptIn).noneMatch(table::equalsIgnoreCase)) {
                losses.add(table + " had " + before + " row(s), and " + (after == null ? "is gone" : "has " + after));
            }
        });
        if (!losses.isEmpty()) {
            throw new AssertionError("The migrations lost rows:\n    " + String.join("\n    ", losses));
        }
    }

    Migrator migrator(@Nullable String target, @Nullable String baseline) {
        Migrator.Builder builder = Migrator.builder(dataSource);
        configuration.accept(builder);
        return builder.configure(settings -> {
                    settings.setTarget(target);
                    settings.getBaseline().setVersion(baseline);
                    settings.getBackup().setEnabled(false);
                })
                .build();
    }
}
