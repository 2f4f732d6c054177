package dev.pawl.differential;

import java.sql.SQLException;
import java.util.Optional;

/** A script that went wrong in one of the modes. */
record Finding(long seed, Trial.Mode mode, Script script, Mismatch mismatch) {

    String group() {
        return mode + ": " + mismatch.symptom();
    }

    /** Leaves out statements for as long as the script still goes wrong in the same way. */
    Finding shrunk(Sandbox forPawl, Sandbox forClient) throws SQLException {
        Finding smallest = this;
        // Pairs, since a BEGIN can go only with its COMMIT.
        for (int width : new int[] {3, 1, 2, 1}) {
            for (int to = smallest.script.statements().size(); to >= width; ) {
                Optional<Finding> smaller = retry(smallest.script.without(to - width, to), forPawl, forClient);
                smallest = smaller.orElse(smallest);
                to -= smaller.isPresent() || width > 2 ? width : 1;
            }
        }
        return smallest;
    }

    private Optional<Finding> retry(Script smaller, Sandbox forPawl, Sandbox forClient) throws SQLException {
        Trial trial = new Trial(forPawl, forClient, smaller);
        Trial.Mode running = Trial.Mode.PLAIN;
        try {
            if (Trial.deservesOtherModes(trial.run(running)) && mode != running) {
                running = mode;
                trial.run(running);
            }
            return Optional.empty();
        } catch (Mismatch again) {
            return Optional.of(new Finding(seed, running, smaller, again))
                    .filter(finding -> finding.group().equals(group()));
        }
    }

    String describe() {
        return "-- -Dpawl.seed=" + seed + " -Dpawl.scripts=1, " + group() + "\n"
                + "-- Beforehand:\n" + Script.text(script.fixture()).indent(4)
                + (mode == Trial.Mode.BUSY ? "-- Another connection: " + String.join(" ", script.hold()) + "\n" : "")
                + "-- The script"
                + (mode == Trial.Mode.FAULT ? ", whose fault is statement " + (script.faultAt() + 1) : "")
                + ":\n"
                + Script.text(mode == Trial.Mode.FAULT ? script.withFault() : script.statements())
                        .indent(4)
                + "-- What was seen:\n" + mismatch.getMessage().indent(4);
    }
}
