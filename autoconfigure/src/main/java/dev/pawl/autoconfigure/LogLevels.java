package dev.pawl.autoconfigure;

import org.jspecify.annotations.Nullable;
import org.springframework.boot.logging.LogLevel;
import org.springframework.boot.logging.LoggerConfiguration;
import org.springframework.boot.logging.LoggingSystem;

/** Quiets other libraries' loggers where they would say too much. */
record LogLevels(@Nullable LoggingSystem logging) {

    void quiet(String logger) {
        if (logging != null) {
            logging.setLogLevel(logger, LogLevel.ERROR);
        }
    }

    void quietDuring(String logger, Runnable action) {
        LoggerConfiguration before = logging == null ? null : logging.getLoggerConfiguration(logger);
        quiet(logger);
        try {
            action.run();
        } finally {
            if (logging != null) {
                logging.setLogLevel(logger, before == null ? null : before.getConfiguredLevel());
            }
        }
    }
}
