package dev.pawl.internal.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pawl.internal.model.Checksum;
import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.Position;
import dev.pawl.internal.model.ScriptException;
import dev.pawl.internal.sql.Placeholders;
import dev.pawl.internal.sql.ScriptStatement;
import dev.pawl.internal.sql.Statements;
import dev.pawl.internal.sql.Syntax;
import dev.pawl.internal.sql.Trait;
import dev.pawl.internal.sql.TransactionEffect;
import dev.pawl.internal.sql.Verb;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What one pass over a script finds out without running it. */
public final class ScriptAnalysis {

    private final Directives directives = new Directives();
    private final List<Finding> problems = new ArrayList<>();
    private final List<Finding> warnings = new ArrayList<>();
    private final Map<TransactionEffect, Integer> firstLineByEffect = new EnumMap<>(TransactionEffect.class);
    private final Commits commits = new Commits();
    private final HistoryHarm historyHarm;
    private @Nullable Position end;
    private @Nullable String contentChecksum;
    private boolean certain = true;
    private boolean changesData;

    ScriptAnalysis(SqlMigration migration, Syntax syntax, Placeholders placeholders, String historyTable) {
        historyHarm = new HistoryHarm(historyTable);
        try (Statements statements = migration.open(syntax, directives, placeholders)) {
            MessageDigest content = Checksum.newDigest();
            statements.digestInto(content);
            for (ScriptStatement next = statements.nextOfFile(); next != null; next = statements.nextOfFile()) {
                note(next);
            }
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
        commits.follow(statement);
        historyHarm.follow(statement);
        firstLineByEffect.putIfAbsent(statement.effect(), statement.line());
        changesData |= statement.does(Verb.INSERT, Verb.UPDATE, Verb.DELETE, Verb.CALL, Verb.UNKNOWN)
                || (statement.has(Trait.FROM_QUERY) && !statement.has(Trait.TEMPORARY));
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

    public Commits commits() {
        return commits;
    }

    HistoryHarm historyHarm() {
        return historyHarm;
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
