package dev.pawl.internal.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pawl.internal.model.Checksum;
import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.Position;
import dev.pawl.internal.model.ScriptException;
import dev.pawl.internal.sql.OwnTransaction;
import dev.pawl.internal.sql.Placeholders;
import dev.pawl.internal.sql.ScriptStatement;
import dev.pawl.internal.sql.Statements;
import dev.pawl.internal.sql.Syntax;
import dev.pawl.internal.sql.Tokens;
import dev.pawl.internal.sql.TransactionEffect;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What one pass over a script finds out without running it. */
public final class ScriptAnalysis {

    /** A dump may insert into the table hundreds of times. */
    private static final int HARMS_SHOWN = 5;

    private final Directives directives = new Directives();
    private final List<Finding> problems = new ArrayList<>();
    private final List<Finding> warnings = new ArrayList<>();
    private final Map<TransactionEffect, Integer> firstLineByEffect = new EnumMap<>(TransactionEffect.class);
    private final NavigableMap<Long, Finding> harmByStatement = new TreeMap<>();
    private final Commits commits;
    private @Nullable Position end;
    private @Nullable String contentChecksum;
    private boolean certain = true;
    private boolean changesData;

    ScriptAnalysis(
            SqlMigration migration, Syntax syntax, Placeholders placeholders, String historyTable, String schema) {
        HistoryHarm historyHarm = new HistoryHarm(schema, historyTable, syntax);
        commits = new Commits(syntax);
        try (Statements statements = migration.open(syntax, directives, placeholders)) {
            MessageDigest content = Checksum.newDigest();
            statements.digestInto(content);
            OwnTransaction ownTransaction = new OwnTransaction();
            for (ScriptStatement statement = statements.next(); statement != null; statement = statements.next()) {
                ownTransaction.follow(statement, syntax);
                commits.follow(statement);
                note(statement);
                ScriptException harm = historyHarm.in(statement);
                if (harm != null && harmByStatement.size() < HARMS_SHOWN) {
                    harmByStatement.put(statement.number(), harm.in(migration.script()));
                }
            }
            ownTransaction.requireClosed();
            end = statements.position();
            contentChecksum = Checksum.hex(content.digest(directives.content().getBytes(UTF_8)));
        } catch (ScriptException e) {
            if (syntax.isCertain()) {
                problems.add(e.in(migration.script()));
            } else {
                warnings.add(FindingCode.UNCHECKED.warning("Migration " + migration.script()
                        + " computes how it is to be read, so it cannot be"
                        + " checked beforehand. It may fail at line " + e.line() + ": " + e.getMessage() + "."));
            }
        } catch (UncheckedIOException e) {
            problems.add(FindingCode.UNREADABLE_FILE.about(
                    migration.script(),
                    "cannot be read: " + e.getCause(),
                    "check that the file exists and that the application may read it."));
        }
        certain = syntax.isCertain();
        for (ScriptException fault : directives.faults()) {
            problems.add(fault.in(migration.script()));
        }
    }

    private void note(ScriptStatement statement) {
        TransactionEffect effect = statement.effect();
        Tokens tokens = statement.tokens();
        firstLineByEffect.putIfAbsent(effect, statement.line());
        changesData |= effect == TransactionEffect.DATA
                ? !tokens.is(0, "SELECT")
                : tokens.has(0, "CREATE", "TABLE") && tokens.contains("AS", "SELECT");
    }

    Directives directives() {
        return directives;
    }

    List<Finding> problems() {
        return problems;
    }

    @Nullable
    String contentChecksum() {
        return contentChecksum;
    }

    /** False if how it is to be read shows only while it runs. */
    public boolean isCertain() {
        return certain;
    }

    public List<Finding> warnings() {
        return warnings;
    }

    /** Whether it has statements that insert, update or delete rows. */
    public boolean changesData() {
        return changesData;
    }

    /** Whether nothing in its text commits along the way. */
    public boolean isOneSegment() {
        return commits.isOneSegment();
    }

    /** Whether the BEGIN goes on in the transaction that is open, in place of committing it. */
    public boolean joinsOpenTransaction(ScriptStatement begin) {
        return commits.joins(begin);
    }

    /** Whether the block of such a BEGIN may be refused unless that transaction is committed after all. */
    public boolean mayNeedCommitBefore(ScriptStatement begin) {
        return commits.mayNeedCommitBefore(begin);
    }

    /** Whether the statement, which runs stored code, has COMMIT as the next one. */
    public boolean isFollowedByCommit(ScriptStatement call) {
        return commits.followsCall(call);
    }

    Collection<Finding> harmToHistoryAfter(Position done) {
        return harmByStatement.tailMap(done.statement(), false).values();
    }

    /** The line of the first statement in this role, if there is one. */
    public Optional<Integer> firstLineOf(TransactionEffect effect) {
        return Optional.ofNullable(firstLineByEffect.get(effect));
    }

    /** Whether a later pass that ended there read the same statements as this one, as far as can be told. */
    public boolean agreesWith(Position otherEnd) {
        return !certain || otherEnd.equals(end);
    }
}
