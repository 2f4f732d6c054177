package dev.pawl.autoconfigure;

import dev.pawl.migration.MigrationEvent;
import java.util.ArrayDeque;
import java.util.Queue;
import org.apache.commons.logging.LogFactory;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.ContextRefreshedEvent;

/**
 * Publishes a run's events to the application. Migrations run before any listener bean exists, so at start-up the
 * events are held until the context is ready.
 */
final class MigrationEvents implements ApplicationListener<ContextRefreshedEvent> {

    private final ApplicationEventPublisher publisher;
    private final Queue<MigrationEvent> held = new ArrayDeque<>();
    private boolean ready;

    MigrationEvents(ApplicationEventPublisher publisher) {
        this.publisher = publisher;
    }

    synchronized void publish(MigrationEvent event) {
        held.add(event);
        if (ready) {
            flush();
        }
    }

    @Override
    public synchronized void onApplicationEvent(ContextRefreshedEvent event) {
        ready = true;
        flush();
    }

    /** The context will never be ready, so the events go to the listeners that can be had now. */
    synchronized void flushBeforeTheEnd() {
        try {
            flush();
        } catch (RuntimeException e) {
            LogFactory.getLog(MigrationEvents.class).debug("A listener could not be told of the run", e);
        }
    }

    private void flush() {
        for (MigrationEvent event = held.poll(); event != null; event = held.poll()) {
            publisher.publishEvent(event);
        }
    }
}
