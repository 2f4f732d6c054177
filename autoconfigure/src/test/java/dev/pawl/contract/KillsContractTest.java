package dev.pawl.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.pawl.support.Engine;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.Processes;
import dev.pawl.support.TestDatabase;
import dev.pawl.support.Workload;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/** Kills racing replicas at seeded moments. The soak profile raises the number of kills. */
class KillsContractTest {

    private static final int KILLS = Integer.getInteger("pawl.kills", 4);
    private static final int ROUNDS = 30;

    /** About every second kill falls inside a migration, so forty more without one would be no chance. */
    private static final int MOST_KILLS = KILLS + 40;

    @OnDatabases({Engine.SQLITE, Engine.POSTGRESQL, Engine.MARIADB})
    void killedReplicasEndWithTheResultOfAnUndisturbedRun(TestDatabase db) {
        String expected = Workload.undisturbed(db.engine(), ROUNDS);
        Workload.write(db, ROUNDS);
        Random random = new Random(2026);
        int kills = 0;
        long resumed = 0;
        int runs = 0;
        for (; needsMore(kills, resumed); runs++) {
            List<Processes.Child> replicas =
                    new ArrayList<>(List.of(db.startProcess(), db.startProcess(), db.startProcess()));
            for (Processes.Child worker = awaitWorker(replicas);
                    worker != null && needsMore(kills, resumed + resumesOf(worker));
                    worker = awaitWorker(replicas)) {
                LockSupport.parkNanos(random.nextInt(60_000_000));
                worker.kill();
                replicas.set(replicas.indexOf(worker), db.startProcess());
                // A process that had done its work proves nothing.
                kills += worker.output().contains("the database is at version") ? 0 : 1;
                resumed += resumesOf(worker);
            }
            assertThat(replicas)
                    .allSatisfy(replica ->
                            assertThat(replica.exitCode()).as(replica::output).isZero());
            resumed += replicas.stream().mapToLong(KillsContractTest::resumesOf).sum();
            assertThat(Workload.picture(db)).isEqualTo(expected);
            db.empty();
        }
        System.out.printf(
                "%s: %d kills in %d runs, %d resumes of a half-applied migration%n", db, kills, runs, resumed);
        assertThat(resumed).as("resumes after %d kills", kills).isPositive();
    }

    /** Kills between migrations would leave resuming untested. */
    private static boolean needsMore(int kills, long resumed) {
        return kills < KILLS || (resumed == 0 && kills < MOST_KILLS);
    }

    private static long resumesOf(Processes.Child replica) {
        return replica.output()
                .lines()
                .filter(line -> line.contains("INFO Resuming"))
                .count();
    }

    /** The replica that has begun to apply migrations; null once all have ended. */
    private static Processes.Child awaitWorker(List<Processes.Child> replicas) {
        Supplier<Optional<Processes.Child>> worker = () -> replicas.stream()
                .filter(replica -> replica.isAlive() && replica.output().contains("INFO Applied"))
                .findFirst();
        AtomicReference<Optional<Processes.Child>> found = new AtomicReference<>();
        await().pollInterval(Duration.ofMillis(3)).atMost(Duration.ofMinutes(2)).until(() -> {
            found.set(worker.get());
            return found.get().isPresent() || replicas.stream().noneMatch(Processes.Child::isAlive);
        });
        return found.get().orElse(null);
    }
}
