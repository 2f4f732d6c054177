package dev.pawl.differential;

import static dev.pawl.differential.Verdict.BUSY_EQUAL_AFTER_STEPPING_BACK;
import static dev.pawl.differential.Verdict.BUSY_EQUAL_AFTER_WAITING;
import static dev.pawl.differential.Verdict.CORRECTED_EQUAL;
import static dev.pawl.differential.Verdict.FAULT_HALF_APPLIED;
import static dev.pawl.differential.Verdict.FAULT_ROLLED_BACK;
import static dev.pawl.differential.Verdict.PLAIN_EQUAL;
import static dev.pawl.differential.Verdict.PLAIN_EQUAL_WITH_REMEDY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.pawl.support.Engine;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Compares Pawl with psql, mariadb and sqlite3 on generated scripts. -Dpawl.scripts sets their number for each
 * database, -Dpawl.seed the first seed, and -Dpawl.examples how many findings of each kind are printed. They are
 * shrunk first, unless -Dpawl.unshrunk=true.
 */
@Tag("debian")
class DifferentialTest {

    private static final int SCRIPTS = Integer.getInteger("pawl.scripts", 100);
    private static final long FIRST_SEED = Long.getLong("pawl.seed", 1);
    private static final int ENOUGH_FOR_SHARES = 100;

    @ParameterizedTest(name = "{0}")
    @EnumSource(names = {"SQLITE", "POSTGRESQL", "MARIADB", "MYSQL"})
    void isNeverWorseThanTheDatabasesOwnClient(Engine engine) throws Exception {
        assumeTrue(engine.isEnabled());
        Campaign campaign = new Campaign(engine);
        try (PauseListener listener = new PauseListener()) {
            listener.listen();
            campaign.run(FIRST_SEED, SCRIPTS);
        }
        System.out.println(engine + ", " + SCRIPTS + " scripts: " + campaign.verdicts());

        assertThat(campaign.groups()).as("the ways in which Pawl went wrong").isEmpty();
        if (SCRIPTS >= ENOUGH_FOR_SHARES) {
            assertMostWereCompared(campaign.verdicts());
        }
    }

    /** Otherwise invalid scripts, or a Pawl that declines everything, would pass. */
    private static void assertMostWereCompared(Map<Verdict, Integer> verdicts) {
        assertShare(verdicts, 75, PLAIN_EQUAL, PLAIN_EQUAL_WITH_REMEDY);
        assertShare(verdicts, 65, FAULT_ROLLED_BACK, FAULT_HALF_APPLIED);
        assertShare(verdicts, 10, FAULT_HALF_APPLIED);
        assertShare(verdicts, 60, CORRECTED_EQUAL);
        assertShare(verdicts, 30, BUSY_EQUAL_AFTER_STEPPING_BACK, BUSY_EQUAL_AFTER_WAITING);
        assertShare(verdicts, 10, BUSY_EQUAL_AFTER_STEPPING_BACK);
    }

    private static void assertShare(Map<Verdict, Integer> verdicts, int leastPercent, Verdict... counted) {
        int count = Stream.of(counted)
                .mapToInt(verdict -> verdicts.getOrDefault(verdict, 0))
                .sum();
        assertThat(100 * count / SCRIPTS)
                .as("percent of scripts that ended in %s", Stream.of(counted).toList())
                .isGreaterThanOrEqualTo(leastPercent);
    }
}
