package dev.pawl.backup;

import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Optional;

/** A database that lives in one file, which Pawl can back up by itself. Internal. */
public interface FileDatabase {

    /** Empty for a database in memory. */
    Optional<Path> file() throws SQLException;

    FileCopies copies();
}
