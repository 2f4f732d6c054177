package dev.pawl.internal.command;

import dev.pawl.internal.jdbc.Connector;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.MigratorConfig;
import dev.pawl.internal.model.Secrets;
import dev.pawl.migration.MigrationEvent;
import dev.pawl.migration.MigrationException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.function.Consumer;
import javax.sql.DataSource;

/** Those who hear of the runs of one migration set. */
public record Listeners(
        String set, List<Consumer<MigrationEvent>> listeners, DataSource dataSource, MigratorConfig config) {

    /** Tells every listener, and then fails if one of them did. */
    public void publish(MigrationEvent event) {
        MigrationException failure = null;
        for (Consumer<MigrationEvent> listener : listeners) {
            try {
                listener.accept(event);
            } catch (Exception e) {
                if (failure == null) {
                    failure = listenerFailure(event, e);
                } else {
                    failure.addSuppressed(printable(e));
                }
            }
        }
        if (failure != null) {
            throw failure;
        }
    }

    private MigrationException listenerFailure(MigrationEvent event, Exception cause) {
        String moment = event instanceof MigrationEvent.MigrationApplied applied
                ? ", after " + applied.script() + " was committed"
                : event instanceof MigrationEvent.MigrationStarted started
                        ? ", before " + started.script() + " ran"
                        : "";
        return FindingCode.UNEXPECTED_EXCEPTION.failure(
                "A listener failed on the event " + event.getClass().getSimpleName() + moment + ": "
                        + secrets().hideIn(cause.toString()),
                "correct the listener, and start again.",
                printable(cause));
    }

    /** The exception itself, which a caller may want to examine, unless printing it would show a secret. */
    private Throwable printable(Exception thrown) {
        StringWriter trace = new StringWriter();
        thrown.printStackTrace(new PrintWriter(trace));
        Secrets known = secrets();
        return known.hideIn(trace.toString()).equals(trace.toString()) ? thrown : known.hideInCauses(thrown);
    }

    private Secrets secrets() {
        return Connector.of(dataSource, config).secretsOfCode();
    }
}
