package dev.pawl.differential;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.UnsynchronizedAppenderBase;
import org.slf4j.LoggerFactory;

/** Takes the place of Pawl's log while it is open, and tells a thread when Pawl pauses on it to try again. */
final class PauseListener extends UnsynchronizedAppenderBase<ILoggingEvent> implements AutoCloseable {

    private static final ThreadLocal<Runnable> ACTION = ThreadLocal.withInitial(() -> () -> {});

    private final Logger pawl = (Logger) LoggerFactory.getLogger("dev.pawl");

    static void onPause(Runnable action) {
        ACTION.set(action);
    }

    void listen() {
        start();
        pawl.addAppender(this);
        pawl.setAdditive(false);
    }

    @Override
    protected void append(ILoggingEvent event) {
        String message = event.getFormattedMessage();
        if (message.startsWith("Waiting for") && message.matches(".*(in use|busy).*")) {
            ACTION.get().run();
        }
    }

    @Override
    public void close() {
        pawl.setAdditive(true);
        pawl.detachAppender(this);
    }
}
