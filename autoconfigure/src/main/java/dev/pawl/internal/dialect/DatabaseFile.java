package dev.pawl.internal.dialect;

import dev.pawl.internal.jdbc.Jdbc;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;

/** A database that lives in one file, which Pawl can copy by itself while it is in use. */
public interface DatabaseFile {

    /** Empty for a database in memory. */
    Optional<Path> path() throws SQLException;

    /** Does the work on a temporary copy, set up as this connection is. No file that a script names is changed. */
    <T> T onCopy(Database.Task<T> work) throws SQLException;

    /** The same on an empty database. */
    <T> T onEmpty(Database.Task<T> work) throws SQLException;

    boolean hasContent() throws SQLException;

    /** A value that changes when any connection but this one commits. */
    long othersWrites() throws SQLException;

    /** The files besides the database's own that the run has changed. Known only with restore-on-failure. */
    List<String> otherFilesWritten();

    /** Writes one consistent state of the database into an existing, empty file. */
    void copyTo(Path target) throws SQLException;

    void verify(Path copy) throws SQLException;

    /** Replaces the database's content in one transaction, straight after a check that may forbid it. */
    void restoreFrom(Path source, Jdbc.Action lastCheck) throws SQLException;

    boolean haveSameContent(Path one, Path other) throws IOException;
}
