package dev.pawl.differential;

import java.util.ArrayList;
import java.util.List;

/**
 * A generated migration, with all that its three runs need.
 *
 * @param fixture makes the tables and rows that exist beforehand
 * @param statements each with its terminator, so that joining them gives the file
 * @param fault a statement that always fails
 * @param faultAt how many statements come before the fault
 * @param hold what another connection runs to keep a table busy
 */
record Script(List<String> fixture, List<String> statements, String fault, int faultAt, List<String> hold) {

    List<String> withFault() {
        List<String> faulty = new ArrayList<>(statements);
        faulty.add(faultAt, fault);
        return faulty;
    }

    Script without(int from, int to) {
        List<String> rest = new ArrayList<>(statements);
        rest.subList(from, to).clear();
        return new Script(fixture, rest, fault, faultAt <= from ? faultAt : Math.max(from, faultAt - to + from), hold);
    }

    static String text(List<String> statements) {
        return String.join("\n", statements) + "\n";
    }

    /** The index of the statement on that line of the file. */
    static int indexAt(List<String> statements, int line) {
        int index = 0;
        for (long lines = 0; index < statements.size(); index++) {
            lines += statements.get(index).lines().count();
            if (lines >= line) {
                break;
            }
        }
        return index;
    }

    static boolean begins(String statement) {
        return statement.matches("(BEGIN|START TRANSACTION)\\b.*");
    }

    static boolean commits(String statement) {
        return statement.matches("(COMMIT|END)( WORK| TRANSACTION)?;");
    }

    static boolean rollsBack(String statement) {
        return statement.matches("(ROLLBACK|ABORT);");
    }

    /** Whether the statement at that index begins a block that ends in a ROLLBACK. */
    static boolean beginsUndoneBlock(List<String> statements, int index) {
        return begins(statements.get(index))
                && statements.stream()
                        .skip(index)
                        .filter(later -> commits(later) || rollsBack(later))
                        .limit(1)
                        .anyMatch(Script::rollsBack);
    }

    /** Whether the statement at that index stands between a BEGIN and its end. */
    static boolean isInBlock(List<String> statements, int index) {
        boolean open = false;
        for (String statement : statements.subList(0, index)) {
            open = begins(statement) || (open && !commits(statement) && !rollsBack(statement));
        }
        return open;
    }
}
