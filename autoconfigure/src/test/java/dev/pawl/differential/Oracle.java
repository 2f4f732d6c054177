package dev.pawl.differential;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Says what one script should do, by having the real client run it on a database of its own. */
final class Oracle {

    /** How the client ended, and what it left. */
    record Result(Client.Exit exit, Snapshot state) {}

    private final Sandbox sandbox;
    private final List<String> fixture;
    /** By statement, what the client runs instead, since the database rejected it in the transaction. */
    private final Map<String, String> remedies = new HashMap<>();

    private final Snapshot untouched;
    private boolean fresh = true;

    Oracle(Sandbox sandbox, List<String> fixture) throws SQLException {
        this.sandbox = sandbox;
        this.fixture = fixture;
        sandbox.reset(fixture);
        this.untouched = sandbox.snapshot();
    }

    /** The state before the script. */
    Snapshot untouched() {
        return untouched;
    }

    Result run(List<String> statements) throws SQLException {
        Client.Exit exit = send(statements);
        int at = exit.stoppedAt();
        if (at < statements.size() && !remedies.containsKey(statements.get(at))) {
            String failed = statements.get(at);
            Optional<String> remedy = sandbox.remedy(failed, exit.errors())
                    .filter(cure -> !commits(cure) || !Script.isInBlock(statements, at));
            if (remedy.isPresent()) {
                Result unaided = new Result(exit, sandbox.snapshot());
                remedies.put(failed, remedy.get());
                Result aided = run(statements);
                if (aided.exit().stoppedAt() > at) {
                    return aided;
                }
                // The remedy did not cure the error, so it excuses no commit.
                remedies.remove(failed);
                return unaided;
            }
        }
        return new Result(exit, sandbox.snapshot());
    }

    /** The state once exactly these statements are committed. */
    Snapshot committed(List<String> statements) throws SQLException {
        List<String> closed = new ArrayList<>(statements);
        closed.add("COMMIT;");
        return run(closed).state();
    }

    /** Whether the client got past this statement only with a remedy. */
    boolean neededRemedy(String statement) {
        return remedies.containsKey(statement);
    }

    /** Whether the database demanded a commit before this statement. */
    boolean neededCommit(String statement) {
        return commits(remedies.getOrDefault(statement, ""));
    }

    private static boolean commits(String remedy) {
        return remedy.startsWith("COMMIT");
    }

    private Client.Exit send(List<String> statements) throws SQLException {
        List<String> adapted = new ArrayList<>(sandbox.forClient(statements));
        adapted.replaceAll(statement -> remedies.getOrDefault(statement, statement));
        if (!fresh) {
            sandbox.reset(fixture);
        }
        fresh = false;
        return sandbox.client().run(adapted, sandbox.database.home());
    }
}
