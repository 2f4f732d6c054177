package dev.pawl.backup;

import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Optional;
import java.util.function.Function;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** A database that lives in one file, which Pawl can back up by itself. Internal. */
public interface FileDatabase {

    /** Empty for a database in memory. */
    Optional<Path> file() throws SQLException;

    FileCopies copies();

    /** Does the work on another file, or with null on an empty database in memory, set up as this connection is. */
    <T> T onScratch(@Nullable Path file, Function<DataSource, T> work) throws SQLException;
}
