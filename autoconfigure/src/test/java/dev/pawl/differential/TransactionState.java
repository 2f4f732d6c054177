package dev.pawl.differential;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Follows the comments "sets 101" and "needs 101", with which a grammar marks state that ends with the transaction. */
final class TransactionState {

    private static final Pattern MARK = Pattern.compile("/\\* (sets|needs) (\\d+) \\*/");

    private TransactionState() {}

    /** Whether a statement needs state that a commit, which the database demands, has ended by then. */
    static boolean isLostByCommit(List<String> statements, Predicate<String> needsCommit) {
        Set<String> live = new HashSet<>();
        Set<String> lost = new HashSet<>();
        for (String statement : statements) {
            if (needsCommit.test(statement)) {
                lost.addAll(live);
            }
            Matcher mark = MARK.matcher(statement);
            if (mark.find()) {
                if (lost.contains(mark.group(2))) {
                    return true;
                }
                if (mark.group(1).equals("sets")) {
                    live.add(mark.group(2));
                }
            }
        }
        return false;
    }

    /**
     * Whether there is state at such a commit, or at the one before a block that rolls back. It need not be needed
     * later, since Pawl cannot always tell.
     */
    static boolean isSetUpBeforeCommit(List<String> statements, Predicate<String> needsCommit) {
        boolean live = false;
        for (int i = 0; i < statements.size(); i++) {
            String statement = statements.get(i);
            if (live && (needsCommit.test(statement) || Script.beginsUndoneBlock(statements, i))) {
                return true;
            }
            live = MARK.matcher(statement).find() || (live && !Script.commits(statement));
        }
        return false;
    }
}
