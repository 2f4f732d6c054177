package dev.pawl.internal.dialect;

import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Optional;
import java.util.function.Function;
import javax.sql.DataSource;

/** A database that lives in one file, which Pawl can back up by itself. */
public interface FileDatabase {

    /** Empty for a database in memory. */
    Optional<Path> file() throws SQLException;

    FileCopies copies();

    /** Does the work on a temporary copy, set up as this connection is. No file that a script names is changed. */
    <T> T onCopy(Function<DataSource, T> work) throws SQLException;

    /** The same on an empty database. */
    <T> T onEmpty(Function<DataSource, T> work) throws SQLException;
}
