package dev.pawl.internal.model;

import org.jspecify.annotations.Nullable;

/**
 * How far a migration has got.
 *
 * @param done everything up to here is committed
 * @param inFlight the end of the part that was started outside a transaction and is not known to have finished
 * @param footprint what the catalog said before that part began, from which a later start can tell its fate
 */
public record Progress(
        Position done,
        @Nullable Position inFlight,
        @Nullable String footprint) {
    public static final Progress NONE = at(Position.START);

    public static Progress at(Position done) {
        return new Progress(done, null, null);
    }

    /** Whether nothing has taken effect, for certain. */
    public boolean isNone() {
        return done.statement() == 0 && inFlight == null;
    }

    /** Whether something was in flight that nobody but a person can settle. */
    public boolean isInDoubt() {
        return inFlight != null && footprint == null;
    }
}
