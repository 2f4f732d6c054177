package dev.pawl.support;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import java.util.function.Supplier;
import org.slf4j.LoggerFactory;

/** Turns Pawl's log up for a moment. */
public final class Logs {

    private Logs() {}

    public static <T> T atDebug(Supplier<T> action) {
        Logger pawl = (Logger) LoggerFactory.getLogger("dev.pawl");
        pawl.setLevel(Level.DEBUG);
        try {
            return action.get();
        } finally {
            pawl.setLevel(Level.INFO);
        }
    }
}
