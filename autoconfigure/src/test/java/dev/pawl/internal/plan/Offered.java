package dev.pawl.internal.plan;

import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.model.Progress;
import dev.pawl.migration.Kind;
import dev.pawl.migration.State;
import dev.pawl.migration.Version;
import java.util.List;
import java.util.stream.Stream;

/**
 * A migration without a file. Its texts serve as their own checksums.
 *
 * @param faults what stops it from running, on lines that are not yet committed
 */
record Offered(
        Kind kind,
        Version version,
        String name,
        String contentChecksum,
        String comment,
        List<Version> dependencies,
        List<Finding> faults)
        implements Migration {

    private static Offered of(Kind kind, Version version, String name) {
        return new Offered(kind, version, name, "what " + name + " does", "", List.of(), List.of());
    }

    /** From a name such as "2_b". Those that differ only in the version have the same content. */
    static Offered sql(String script) {
        String[] parts = script.split("_");
        return of(Kind.SQL, Version.of(parts[0]), parts[1]);
    }

    static Offered snapshot(String version) {
        return of(Kind.SNAPSHOT, Version.of(version), "schema");
    }

    static Offered repeatable(String name) {
        return of(Kind.REPEATABLE, Version.NONE, name);
    }

    Offered as(Kind other) {
        return new Offered(other, version, name, contentChecksum, comment, dependencies, faults);
    }

    Offered doing(String content) {
        return new Offered(kind, version, name, content, comment, dependencies, faults);
    }

    Offered commented() {
        return new Offered(kind, version, name, contentChecksum, " -- why", dependencies, faults);
    }

    Offered dependingOn(String... versions) {
        List<Version> awaited = Stream.of(versions).map(Version::of).toList();
        return new Offered(kind, version, name, contentChecksum, comment, awaited, faults);
    }

    Offered withFault(Finding fault) {
        return new Offered(kind, version, name, contentChecksum, comment, dependencies, List.of(fault));
    }

    HistoryRow applied() {
        return HistoryRow.of(1, this, "tester");
    }

    HistoryRow halfApplied(Progress progress) {
        return applied().with(State.PARTIAL, progress, 0);
    }

    @Override
    public String script() {
        return (kind == Kind.REPEATABLE ? "R" : version) + "_" + name;
    }

    @Override
    public String checksum() {
        return contentChecksum + comment;
    }

    @Override
    public boolean isTransactional() {
        return true;
    }

    @Override
    public List<Finding> problems(Progress progress) {
        return faults.stream()
                .filter(fault -> fault.line() > progress.done().line())
                .toList();
    }
}
