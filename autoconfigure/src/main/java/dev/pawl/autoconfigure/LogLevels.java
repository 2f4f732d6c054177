package dev.pawl.autoconfigure;

import java.util.List;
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

    void quietDuring(List<String> loggers, Runnable action) {
        if (logging == null || loggers.isEmpty()) {
            action.run();
            return;
        }
        LoggerConfiguration before = logging.getLoggerConfiguration(loggers.get(0));
        quiet(loggers.get(0));
        try {
            quietDuring(loggers.subList(1, loggers.size()), action);
        } finally {
            logging.setLogLevel(loggers.get(0), before == null ? null : before.getConfiguredLevel());
        }
    }
}
