package dev.pawl.autoconfigure;

import dev.pawl.Migrator;

/**
 * Changes a migrator in code, after the properties have been applied to it. Such beans are called in their order.
 *
 * <p>Such a bean must not need JdbcTemplate, JPA or a repository, since those wait for the migrations.
 */
@FunctionalInterface
public interface MigratorCustomizer {

    /** Called once, just before the migrator is built. */
    void customize(Migrator.Builder builder);

    /** In an application with several migration sets, the name of the one that it is for; empty for the main one. */
    default String migrationSet() {
        return "";
    }
}
