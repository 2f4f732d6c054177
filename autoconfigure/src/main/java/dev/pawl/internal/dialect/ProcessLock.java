package dev.pawl.internal.dialect;

import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.MigratorConfig;
import java.sql.SQLException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Keeps the migrators of this JVM apart, which is all that a database in memory needs. */
public final class ProcessLock implements MigrationLock {

    private static final Map<Object, Thread> HOLDERS = new ConcurrentHashMap<>();

    private final Object database;

    /** Takes any value that is equal for the same database, and for no other. */
    public ProcessLock(Object database) {
        this.database = database;
    }

    @Override
    public void acquire(MigratorConfig config) throws SQLException {
        refuseIfHeldByThisThread();
        MigrationLock.super.acquire(config);
    }

    /** Such a thread would wait for itself. */
    public void refuseIfHeldByThisThread() {
        if (Thread.currentThread().equals(HOLDERS.get(database))) {
            throw FindingCode.LOCK_UNAVAILABLE.failure(
                    "This thread is already migrating the database, and would wait for its own lock.",
                    "do not migrate, repair or restore a database from its own migration, listener or backup hook.");
        }
    }

    @Override
    public boolean tryAcquire() {
        return HOLDERS.putIfAbsent(database, Thread.currentThread()) == null;
    }

    @Override
    public boolean isHeld() {
        return HOLDERS.containsKey(database);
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
