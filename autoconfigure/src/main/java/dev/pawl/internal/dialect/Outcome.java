package dev.pawl.internal.dialect;

import static java.util.Objects.requireNonNull;

import dev.pawl.internal.model.Progress;

/** What became of a statement that ran outside a transaction, when nobody saw it end. */
public enum Outcome {
    TOOK_EFFECT,
    /** It was cut short, and Pawl has done the rest. */
    COMPLETED,
    /** It was cut short and has left traces, which the next start deals with by its footprint. */
    UNFINISHED,
    /** It did not take effect, or running it again does no harm. */
    RUN_AGAIN,
    UNKNOWN;

    /** The footprint of a statement that is harmless to repeat. */
    public static final String REPEATABLE = "repeatable";

    /** The footprint of a statement that leaves nothing when it fails, but whose success does not show. */
    public static final String ALL_OR_NOTHING = "all-or-nothing";

    /** The footprint of a statement that can do anything, and stop anywhere. */
    public static final String UNKNOWABLE = "unknowable";

    /** The progress that follows from this outcome of what was in flight. */
    public Progress applyTo(Progress progress) {
        return switch (this) {
            case UNFINISHED -> progress;
            case TOOK_EFFECT, COMPLETED -> Progress.at(requireNonNull(progress.inFlight()));
            case RUN_AGAIN -> Progress.at(progress.done());
            case UNKNOWN -> new Progress(progress.done(), progress.inFlight(), null);
        };
    }
}
