package dev.pawl.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.support.Engine;
import dev.pawl.support.TestDatabase;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Times the run that backs up a SQLite file of 200 MB for one empty migration, beside a plain copy with sync. */
final class BackupBenchmark {

    private BackupBenchmark() {}

    static void run(int runs) throws IOException {
        List<double[]> results = new ArrayList<>();
        try (TestDatabase db = new TestDatabase(Engine.SQLITE)) {
            db.write("1_rows.sql", """
                    CREATE TABLE t (id INTEGER PRIMARY KEY, name TEXT, body BLOB); CREATE INDEX i ON t (name);
                    WITH RECURSIVE c (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c LIMIT 710000)
                    INSERT INTO t SELECT n, 'name of row ' || n, randomblob(230) FROM c;
                    """).migrate();
            for (int run = 0; run < runs; run++) {
                db.write(run + 2 + "_nothing.sql", "");
                long start = System.nanoTime();
                db.migrate();
                long between = System.nanoTime();
                try (FileChannel copy = FileChannel.open(
                        Files.copy(db.file(), db.home().resolve("copy" + run)), StandardOpenOption.WRITE)) {
                    copy.force(true);
                }
                results.add(new double[] {(between - start) / 1e6, (System.nanoTime() - between) / 1e6});
                assertThat(db.migrator().plan().backups().get(0)).hasSize(Files.size(db.file()));
            }
            System.out.printf(
                    Locale.ROOT,
                    "%nBackup of %d MB with verification: %.0f ms; plain copy with sync: %.0f ms%n",
                    Files.size(db.file()) / 1_000_000,
                    Benchmark.median(results, 0),
                    Benchmark.median(results, 1));
        }
    }
}
