package dev.pawl.database;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Keeps the migrators of this JVM apart, which is all that a database in memory needs. */
public final class ProcessLock implements MigrationLock {

    private static final Map<String, Thread> HOLDERS = new ConcurrentHashMap<>();

    private final String database;

    public ProcessLock(String database) {
        this.database = database;
    }

    @Override
    public boolean tryAcquire() {
        return HOLDERS.putIfAbsent(database, Thread.currentThread()) == null;
    }

    @Override
    public String holder() {
        Thread holder = HOLDERS.get(database);
        return holder == null ? "another thread" : "thread " + holder.getName() + " of this process";
    }

    @Override
    public void close() {
        HOLDERS.remove(database);
    }
}
