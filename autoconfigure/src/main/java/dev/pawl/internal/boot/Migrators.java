package dev.pawl.internal.boot;

import dev.pawl.Migrator;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;

/** An application's migrators, as the actuator sees them. */
public interface Migrators {

    /** By the names of their sets. The main set, whose name is empty, comes first. */
    Map<String, Migrator> byName();

    /** How long the set's run took at start-up; empty until it has ended. */
    Optional<Duration> startUpTime(String name);
}
