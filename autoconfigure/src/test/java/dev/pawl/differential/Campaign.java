package dev.pawl.differential;

import dev.pawl.support.Engine;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;

/** Tries a range of seeds on one engine, with several workers, and gathers the verdicts and findings. */
final class Campaign {

    /** How many findings of each group are shrunk and printed. That happens at once, as a soak is long. */
    private static final int EXAMPLES = Integer.getInteger("pawl.examples", 2);

    private static final boolean SHRINK = !Boolean.getBoolean("pawl.unshrunk");

    private final Engine engine;
    private final Grammar grammar;
    private final Keywords keywords;
    private final Map<Verdict, Integer> verdicts = new EnumMap<>(Verdict.class);
    private final Map<String, List<Long>> seedsByGroup = new TreeMap<>();

    Campaign(Engine engine) throws SQLException {
        this.engine = engine;
        this.grammar = new Grammar((engine.isMySqlFamily() ? "mysql" : engine.folder()) + ".grammar", engine.folder());
        try (Sandbox sandbox = Sandbox.of(engine)) {
            List<String> words = sandbox.keywords();
            try (Connection connection = sandbox.connect()) {
                this.keywords = new Keywords(words, connection);
            }
        }
    }

    void run(long firstSeed, int scripts) throws InterruptedException, ExecutionException {
        AtomicLong next = new AtomicLong(firstSeed);
        Callable<Void> worker = () -> {
            try (Sandbox forPawl = Sandbox.of(engine);
                    Sandbox forClient = Sandbox.of(engine)) {
                for (long seed = next.getAndIncrement(); seed < firstSeed + scripts; seed = next.getAndIncrement()) {
                    trySeed(seed, forPawl, forClient);
                }
            }
            return null;
        };
        // A busy table keeps a MySQL worker idle for a whole second.
        int workers = Math.min(scripts, engine.isMySqlFamily() ? 12 : 4);
        ExecutorService threads = Executors.newFixedThreadPool(workers);
        try {
            for (Future<Void> done : threads.invokeAll(Collections.nCopies(workers, worker))) {
                done.get();
            }
        } finally {
            threads.shutdownNow();
        }
    }

    private void trySeed(long seed, Sandbox forPawl, Sandbox forClient) {
        Script script = Generator.generate(grammar, keywords, seed);
        try {
            Trial trial = new Trial(forPawl, forClient, script);
            boolean goOn = true;
            for (Trial.Mode mode : Trial.Mode.values()) {
                try {
                    List<Verdict> reached = goOn ? trial.run(mode) : List.of();
                    count(reached);
                    goOn &= mode != Trial.Mode.PLAIN || Trial.deservesOtherModes(reached);
                } catch (Mismatch mismatch) {
                    Finding finding = new Finding(seed, mode, script, mismatch);
                    if (addToGroup(finding) <= EXAMPLES) {
                        System.out.println((SHRINK ? finding.shrunk(forPawl, forClient) : finding).describe());
                    }
                    goOn &= mode != Trial.Mode.PLAIN;
                }
            }
        } catch (SQLException | RuntimeException e) {
            throw new IllegalStateException("Could not try seed " + seed + ": " + script, e);
        }
    }

    private synchronized void count(List<Verdict> reached) {
        reached.forEach(verdict -> verdicts.merge(verdict, 1, Integer::sum));
    }

    private synchronized int addToGroup(Finding finding) {
        List<Long> seeds = seedsByGroup.computeIfAbsent(finding.group(), group -> new ArrayList<>());
        seeds.add(finding.seed());
        return seeds.size();
    }

    Map<Verdict, Integer> verdicts() {
        return verdicts;
    }

    /** Each way of going wrong, with its seeds. */
    List<String> groups() {
        return seedsByGroup.entrySet().stream()
                .map(group -> group.getKey() + "; seeds "
                        + group.getValue().stream().sorted().toList())
                .toList();
    }
}
