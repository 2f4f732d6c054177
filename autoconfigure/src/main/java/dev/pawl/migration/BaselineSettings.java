package dev.pawl.migration;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The {@code migrations.baseline.*} keys, which apply once, to a database that has tables but no history. */
public final class BaselineSettings {

    /** Version at which a database with tables but no history stands. */
    private @Nullable String version;

    /** SQL that returns the version of a database with tables but no history. */
    private @Nullable String query;

    /** Versions, each with a table, and perhaps its column or index, that shows it. The highest that exists wins. */
    private List<Probe> probes = List.of();

    public @Nullable String getVersion() {
        return version;
    }

    public void setVersion(@Nullable String version) {
        this.version = Settings.checkedVersion(version);
    }

    public @Nullable String getQuery() {
        return query;
    }

    public void setQuery(@Nullable String query) {
        this.query = query == null || query.isBlank() ? null : query;
    }

    public List<Probe> getProbes() {
        return probes;
    }

    public void setProbes(List<Probe> probes) {
        this.probes = List.copyOf(probes);
    }

    /** A database that has the table, and the column and index if they are named, is at this version or later. */
    public record Probe(
            String version,
            String table,
            @Nullable String column,
            @Nullable String index) {
        /** Rejects a probe without a version or a table. */
        public Probe {
            if (Settings.checkedVersion(version) == null || table == null) {
                throw new IllegalArgumentException("Each of migrations.baseline.probes needs a version and a table");
            }
        }
    }
}
