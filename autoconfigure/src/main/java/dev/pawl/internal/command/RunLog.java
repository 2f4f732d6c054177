package dev.pawl.internal.command;

import dev.pawl.internal.dialect.Database;
import dev.pawl.internal.model.Finding;
import dev.pawl.internal.source.Sources;
import java.sql.SQLException;
import java.util.List;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

/** What every command says of its database, its files and what it tolerates. */
public final class RunLog {

    /** Under the name that applications configure. */
    static final Log log = LogFactory.getLog("dev.pawl.Migrator");

    private RunLog() {}

    /** Returns the sources. */
    public static Sources begin(Database database, Sources sources) throws SQLException {
        log.info("Found " + sources.migrations().size() + " migration(s) for " + database.vendor() + " in "
                + String.join(", ", database.config.locations()) + "; the database is " + database.address());
        report(sources.warnings());
        return sources;
    }

    public static void report(List<Finding> tolerated) {
        for (Finding finding : tolerated) {
            if (finding.severity() == Finding.Severity.WARNING) {
                log.warn(finding.description());
            } else {
                log.info(finding.description());
            }
        }
    }
}
