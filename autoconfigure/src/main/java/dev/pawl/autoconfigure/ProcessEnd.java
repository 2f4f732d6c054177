package dev.pawl.autoconfigure;

import org.springframework.boot.context.event.ApplicationFailedEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.core.NestedExceptionUtils;

/**
 * Ends the process after a mode that is not followed by a start. Exiting from inside the refresh could deadlock with
 * the shutdown hook, so the runner breaks the refresh off, which closes the pool, and this listener then exits with 0.
 */
final class ProcessEnd implements ApplicationListener<ApplicationFailedEvent> {

    @Override
    public void onApplicationEvent(ApplicationFailedEvent event) {
        if (NestedExceptionUtils.getMostSpecificCause(event.getException()) instanceof Finished) {
            System.exit(0);
        }
    }

    /** Breaks the refresh off. */
    static final class Finished extends RuntimeException {

        private static final long serialVersionUID = 1L;

        Finished() {
            super("Pawl has finished, and migrations.mode ends the process here", null, false, false);
        }
    }
}
