package dev.pawl.internal.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pawl.internal.model.Checksum;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.model.Position;
import dev.pawl.internal.model.Progress;
import dev.pawl.internal.sql.HiddenState;
import dev.pawl.internal.sql.Placeholders;
import dev.pawl.internal.sql.ScriptException;
import dev.pawl.internal.sql.ScriptStatement;
import dev.pawl.internal.sql.Statements;
import dev.pawl.internal.sql.Syntax;
import dev.pawl.internal.sql.TransactionEffect;
import dev.pawl.migration.Kind;
import dev.pawl.migration.MigrationException;
import dev.pawl.migration.Problem;
import dev.pawl.migration.Settings;
import dev.pawl.migration.Version;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A script in a SQL file. Each kind of knowledge about it is read once, when it is first needed. */
public final class SqlMigration implements Migration {

    private final SourceFile file;
    private final ScriptName naming;
    private final Settings settings;
    private final ScriptEnvironment environment;
    private final ScriptText text;
    private @Nullable ScriptAnalysis analysis;
    private @Nullable String repeatableChecksum;

    SqlMigration(SourceFile file, ScriptName naming, Settings settings, ScriptEnvironment environment) {
        this.file = file;
        this.naming = naming;
        this.settings = settings;
        this.environment = environment;
        this.text = new ScriptText(file, Objects.requireNonNullElse(naming.encoding(), settings.getEncoding()));
    }

    /** The same snapshot, at the version that its first lines declare; null if they declare none. */
    @Nullable
    SqlMigration withDeclaredVersion() {
        Directives directives = new Directives();
        try (Statements statements = open(environment.newSyntax(), directives, Placeholders.NONE)) {
            statements.next();
        } catch (ScriptException | UncheckedIOException ignored) {
            // Only a database that is to run the snapshot needs to hear of its faults.
        }
        Version version = directives.snapshot();
        return version == null ? null : new SqlMigration(file, naming.at(version), settings, environment);
    }

    SourceFile file() {
        return file;
    }

    ScriptName naming() {
        return naming;
    }

    @Override
    public Version version() {
        return naming.version();
    }

    @Override
    public String name() {
        return naming.name();
    }

    @Override
    public String script() {
        return file.path();
    }

    @Override
    public Kind kind() {
        return naming.use() == ScriptName.Use.SNAPSHOT
                ? Kind.SNAPSHOT
                : naming.use() == ScriptName.Use.REPEATABLE ? Kind.REPEATABLE : Kind.SQL;
    }

    @Override
    public @Nullable String checksum() {
        try {
            return kind() == Kind.REPEATABLE ? checksumWithValues() : text.checksum();
        } catch (IOException | UncheckedIOException | ScriptException reportedByTheOutline) {
            return null;
        }
    }

    /** As in Flyway, a repeatable migration runs again when one of its placeholders changes. */
    private String checksumWithValues() {
        if (repeatableChecksum == null) {
            MessageDigest digest = Checksum.newDigest();
            forEachLine(true, line -> digest.update((line + "\n").getBytes(UTF_8)));
            repeatableChecksum = Checksum.hex(digest.digest());
        }
        return repeatableChecksum;
    }

    /** An applied file may use placeholders that are no longer configured. */
    @Override
    public @Nullable String contentChecksum() {
        String checksum = analysis().contentChecksum();
        return checksum != null ? checksum : new ScriptAnalysis(this, environment, Placeholders.NONE).contentChecksum();
    }

    @Override
    public List<Version> dependencies() {
        return analysis().directives().dependencies();
    }

    @Override
    public List<Problem> problems(Progress progress) {
        List<Problem> problems = new ArrayList<>(analysis().problems());
        problems.addAll(analysis().harmToHistoryAfter(progress.done()));
        if (problems.isEmpty() && progress.done().statement() > 0 && analysis().isCertain()) {
            problems.addAll(resumeProblems(progress.done()));
        }
        if (settings.isStrict()
                && naming.ownLayout()
                && checksum() != null
                && !analysis().directives().hasUp()) {
            problems.add(new Problem(
                    "Migration " + script() + " has no Up marker.",
                    "begin it with '-- +migrate Up', or turn migrations.strict off."));
        }
        if (analysis().directives().snapshot() != null && kind() != Kind.SNAPSHOT) {
            problems.add(new Problem(
                    "Migration " + script() + " has a Snapshot directive.",
                    "rename it to schema.sql, or remove that line."));
        }
        return problems;
    }

    private List<Problem> resumeProblems(Position done) {
        Syntax rules = environment.newSyntax();
        try (Statements statements = open(rules)) {
            Resumption resumption = new Resumption(this, done, rules);
            for (ScriptStatement statement = statements.next(); statement != null; statement = statements.next()) {
                resumption.decide(statement, statements, HiddenState.NONE);
            }
            resumption.requireReached();
            return List.of();
        } catch (MigrationException e) {
            return e.problems();
        } catch (ScriptException e) {
            return List.of(new Problem(
                    "Migration " + script() + " cannot be resumed at line " + e.line() + ": " + e.getMessage() + ". "
                            + done.describe() + ".",
                    e.in(script()).action()));
        }
    }

    @Override
    public String excerpt(Position position) {
        try (Statements statements = open()) {
            for (ScriptStatement statement = statements.next(); statement != null; statement = statements.next()) {
                if (statement.number() == position.statement()) {
                    boolean same = statements.position().checksum().equals(position.checksum());
                    return same ? "\n\n" + statement.excerpt(statement.line()) : "";
                }
            }
            return "";
        } catch (ScriptException | UncheckedIOException e) {
            return "";
        }
    }

    @Override
    public Position endOfBlockAt(Position position) {
        try {
            return Objects.requireNonNullElse(
                    positionAfter(position.statement(), position.opensTransaction()), position);
        } catch (ScriptException | UncheckedIOException e) {
            return position;
        }
    }

    /**
     * The point after that many statements, or if the last of them locks tables or begins a transaction, after the end
     * of that. Null if the file is shorter.
     */
    public @Nullable Position positionAfter(long count) {
        return positionAfter(count, false);
    }

    private @Nullable Position positionAfter(long count, boolean opensTransaction) {
        try (Statements statements = open()) {
            ScriptStatement statement = statements.next();
            while (statement != null && statement.number() != count) {
                statement = statements.next();
            }
            if (statement == null) {
                return null;
            }
            boolean locks = statement.effect() == TransactionEffect.LOCK;
            boolean inBlock = locks || opensTransaction || statement.effect() == TransactionEffect.BEGIN;
            while (inBlock && (statement = statements.next()) != null) {
                TransactionEffect effect = statement.effect();
                if (effect == TransactionEffect.BEGIN
                        || (!locks && (effect == TransactionEffect.COMMITTING || effect == TransactionEffect.LOCK))) {
                    // It ends the block, but has a row of its own before it runs.
                    return statement.start();
                }
                inBlock = locks
                        ? effect != TransactionEffect.UNLOCK
                        : effect != TransactionEffect.COMMIT && effect != TransactionEffect.ROLLBACK;
            }
            return statements.position();
        }
    }

    @Override
    public boolean isTransactional() {
        return naming.transactional() && analysis().directives().isTransactional();
    }

    public ScriptAnalysis analysis() {
        if (analysis == null) {
            analysis = new ScriptAnalysis(this, environment, placeholders());
        }
        return analysis;
    }

    /** Reads the file afresh, by the rules of a session as the pool sets it up. */
    public Statements open() {
        return open(environment.newSyntax());
    }

    public Statements open(Syntax rules) {
        return open(rules, new Directives(), placeholders());
    }

    Statements open(Syntax rules, Directives directives, Placeholders placeholders) {
        try {
            return new Statements(text.open(), rules, directives, placeholders);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Hands over each line without its end. */
    public void forEachLine(boolean withValues, Consumer<String> reader) {
        Placeholders placeholders = withValues ? placeholders() : Placeholders.NONE;
        try (BufferedReader lines = new BufferedReader(text.open())) {
            for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                reader.accept(placeholders.replaceIn(line));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The file as it is stored, for comparing with other tools' checksums. */
    public InputStream openBytes() throws IOException {
        return file.content().getInputStream();
    }

    private Placeholders placeholders() {
        Placeholders.Rule rule = naming.placeholders();
        if (rule != Placeholders.Rule.NEEDED_EVERYWHERE) {
            return new Placeholders(
                    settings.getPlaceholders(), settings.isPlaceholderReplacement() ? rule : Placeholders.Rule.TEXT);
        }
        Map<String, String> values = new HashMap<>(environment.builtInPlaceholders());
        values.put("flyway:filename", file.name());
        values.putAll(settings.getPlaceholders());
        return new Placeholders(values, rule);
    }

    @Override
    public String toString() {
        return script();
    }
}
