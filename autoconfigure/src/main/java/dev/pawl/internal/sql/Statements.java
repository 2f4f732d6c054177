package dev.pawl.internal.sql;

import dev.pawl.internal.model.Position;
import dev.pawl.internal.sql.ScriptStatement.Place;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.util.Iterator;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A script's statements in order, classified and with their placeholders replaced. */
public final class Statements implements Iterable<ScriptStatement>, AutoCloseable {

    private final Reader reader;
    private final Syntax syntax;
    private final Placeholders placeholders;
    private final Splitter splitter;
    private @Nullable Expansion expansion;
    private OwnTransaction transaction = OwnTransaction.NONE;

    /** Null unless rows are being read. */
    private @Nullable String endOfRows;

    private long count;
    private int line;

    public Statements(Reader reader, Syntax syntax, Markers markers, Placeholders placeholders) {
        this.reader = reader;
        this.syntax = syntax;
        this.placeholders = placeholders;
        this.splitter = new Splitter(reader, 1, syntax, markers, placeholders);
    }

    /** Text that is no file: it has neither directives nor placeholders. */
    public static Statements of(String sql, Syntax syntax) {
        return new Statements(new StringReader(sql), syntax, Markers.NONE, Placeholders.NONE);
    }

    /**
     * The next statement, or null after the last. Nothing is read ahead, so running a statement may change the rules
     * for the next.
     *
     * @throws ScriptException if the text is at fault
     */
    public @Nullable ScriptStatement next() {
        long sumBefore = sumSoFar();
        while (true) {
            if (expansion != null) {
                Tokens expanded = expansion.splitter.next();
                if (expanded != null) {
                    return statement(sumBefore, expanded, expansion.written);
                }
                expansion = null;
            }
            Tokens written = splitter.next();
            if (written == null) {
                return null;
            }
            placeholders.requireAllIn(written.text(), written.line());
            String sql = placeholders.replaceIn(written.text());
            if (sql.equals(written.text())) {
                return statement(sumBefore, written, written);
            }
            // A value may hold keywords, or several statements, so the result is split again.
            Splitter again =
                    new Splitter(new StringReader(sql), written.line(), syntax, Markers.NONE, Placeholders.NONE);
            expansion = new Expansion(written, again);
        }
    }

    private ScriptStatement statement(long sumBefore, Tokens tokens, Tokens written) {
        Place place =
                new Place(++count, line, sumBefore, written.line(), written.text(), written.offset(0), transaction);
        line = written.line();
        Classifier statement = syntax.classify(tokens, place);
        transaction = transaction.after(statement);
        statement.after = transaction;
        endOfRows = statement.endOfRows();
        if (endOfRows != null) {
            splitter.beginRows();
            statement.rows = new InlineRows(this::nextRow);
        }
        return statement;
    }

    /** Reads each statement only when it is asked for. */
    @Override
    public Iterator<ScriptStatement> iterator() {
        return Stream.iterate(next(), Objects::nonNull, last -> next()).iterator();
    }

    /** Reads up to the statement with that number; null if the script is shorter. */
    public @Nullable ScriptStatement skipTo(long number) {
        ScriptStatement statement = next();
        while (statement != null && statement.number() != number) {
            statement = next();
        }
        return statement;
    }

    /** As {@link #next}, for a whole file, which must leave no doubt about its own transactions. */
    public @Nullable ScriptStatement nextOfFile() {
        ScriptStatement statement = next();
        if (statement == null) {
            transaction.requireClosed();
        } else {
            statement.before().requireClearOutcomeOf(statement, syntax.autocommits());
        }
        return statement;
    }

    private @Nullable String nextRow() {
        String row = endOfRows == null ? null : splitter.nextRow(endOfRows);
        endOfRows = row == null ? null : endOfRows;
        return row == null ? null : placeholders.replaceIn(row);
    }

    /** The point after the statement last returned, and after its rows. */
    public Position position() {
        return new Position(count, line, Long.toHexString(sumSoFar()));
    }

    private long sumSoFar() {
        while (endOfRows != null) {
            endOfRows = splitter.nextRow(endOfRows) == null ? null : endOfRows;
        }
        return splitter.digest.sum();
    }

    /** Has the content of the statements, without comments and spacing, go into the digest as they are read. */
    public void digestInto(MessageDigest digest) {
        splitter.digest.whole = digest;
    }

    @Override
    public void close() {
        try {
            reader.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private record Expansion(Tokens written, Splitter splitter) {}
}
