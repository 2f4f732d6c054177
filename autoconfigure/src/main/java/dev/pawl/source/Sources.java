package dev.pawl.source;

import dev.pawl.migration.Migration;
import dev.pawl.migration.Problem;
import java.util.List;

/** What the locations hold: migrations in the order of their versions, and what is wrong with the rest. */
public record Sources(List<Migration> migrations, List<Problem> problems, List<String> warnings) {}
