package dev.pawl.internal.dialect;

import dev.pawl.internal.model.Position;
import dev.pawl.internal.sql.ScriptStatement;
import dev.pawl.internal.sql.TransactionEffect;
import java.sql.SQLException;

/** A stretch of a script in which the history cannot be written, so that what is done is only noted in memory. */
public interface BlockedStretch {

    /** Notes that the statement which ends there has begun it. */
    void begin(Position end, Notes journal);

    void run(ScriptStatement statement, TransactionEffect effect, Position end) throws SQLException;

    void end() throws SQLException;

    /** Ends it after a failure. */
    void abandon() throws SQLException;

    /** What the journal keeps in memory meanwhile. */
    interface Notes {

        /** Notes that all up to there is about to run, and what will have become of it if it fails. */
        void attempting(Position position, Outcome ifItFails);

        /** Checks the history and lookup tables after work that committed by itself. A person must settle a failure. */
        void check() throws SQLException;

        /** Notes work that committed by itself. The row follows with the next commit, which saves one for each. */
        void completed(Position position);
    }
}
