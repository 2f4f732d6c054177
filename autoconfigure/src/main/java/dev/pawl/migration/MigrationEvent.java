package dev.pawl.migration;

import java.time.Duration;

/**
 * Something that happened in a run. In Spring Boot these are application events; listen for this interface or for one
 * of its records.
 */
public sealed interface MigrationEvent {

    /** The name of the migration set; empty for the main one. */
    String set();

    /** A run has begun. It may find nothing to do. */
    record RunStarted(String set) implements MigrationEvent {}

    /** A migration is about to run. */
    record MigrationStarted(String set, Version version, String script) implements MigrationEvent {}

    /** A migration has been committed. */
    record MigrationApplied(String set, Version version, String script, Duration duration) implements MigrationEvent {}

    /** A run has ended well, having applied that many migrations. */
    record RunFinished(String set, int applied, Duration duration) implements MigrationEvent {}

    /** A run was refused, or the migration that started last has failed. */
    record RunFailed(String set, MigrationException failure) implements MigrationEvent {}
}
