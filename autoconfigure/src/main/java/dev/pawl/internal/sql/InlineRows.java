package dev.pawl.internal.sql;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The lines of data that follow a statement, read from the script as they are asked for. */
public final class InlineRows {

    private static final int MAX_KEPT_LENGTH = 4 << 20;

    private final Supplier<@Nullable String> source;
    private final List<String> kept = new ArrayList<>();
    private boolean keeps;
    private long length;
    private int next;

    InlineRows(Supplier<@Nullable String> source) {
        this.source = source;
    }

    /** Null after the last. */
    public @Nullable String next() {
        if (next < kept.size()) {
            return kept.get(next++);
        }
        String row = source.get();
        length += row == null ? 0 : row.length();
        if (row != null && keeps && length <= MAX_KEPT_LENGTH) {
            kept.add(row);
            next++;
        }
        return row;
    }

    /** Keeps the first few megabytes from now on, for {@link #rewind}. */
    public void keep() {
        keeps = true;
    }

    /** Goes back to the first row; false if more has been read than was kept. */
    public boolean rewind() {
        next = 0;
        return keeps && length <= MAX_KEPT_LENGTH;
    }
}
