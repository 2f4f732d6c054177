package dev.pawl.source;

import dev.pawl.migration.Kind;
import dev.pawl.migration.Migration;
import dev.pawl.migration.MigrationException;
import dev.pawl.migration.Position;
import dev.pawl.migration.Problem;
import dev.pawl.migration.Progress;
import dev.pawl.migration.Settings;
import dev.pawl.migration.Version;
import dev.pawl.sql.Placeholders;
import dev.pawl.sql.ScriptException;
import dev.pawl.sql.Statement;
import dev.pawl.sql.Statements;
import dev.pawl.sql.Syntax;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A migration in a SQL file. Each kind of knowledge about it is read once, when it is first needed. */
public final class SqlMigration implements Migration {

    private final SourceFile file;
    private final FileName name;
    private final Settings settings;
    private final Supplier<Syntax> syntax;
    private final ScriptText text;
    private @Nullable Outline outline;

    SqlMigration(SourceFile file, FileName name, Settings settings, Supplier<Syntax> syntax) {
        this.file = file;
        this.name = name;
        this.settings = settings;
        this.syntax = syntax;
        this.text = new ScriptText(file, settings.getEncoding());
    }

    SourceFile file() {
        return file;
    }

    @Override
    public Version version() {
        return name.version();
    }

    @Override
    public String name() {
        return name.name();
    }

    @Override
    public String script() {
        return file.path();
    }

    @Override
    public Kind kind() {
        return Kind.SQL;
    }

    @Override
    public @Nullable String checksum() {
        try {
            return text.checksum();
        } catch (IOException | ScriptException reportedByTheOutline) {
            return null;
        }
    }

    /** An applied file may use placeholders that are no longer configured. */
    @Override
    public @Nullable String contentChecksum() {
        String checksum = outline().contentChecksum();
        return checksum != null
                ? checksum
                : new Outline(this, syntax.get(), placeholders().lenient()).contentChecksum();
    }

    @Override
    public List<Version> dependencies() {
        return outline().directives().dependencies();
    }

    @Override
    public List<Problem> problems(Progress progress) {
        List<Problem> problems = new ArrayList<>(outline().problems());
        if (problems.isEmpty() && progress.done().statement() > 0 && outline().isCertain()) {
            problems.addAll(resumeProblems(progress.done()));
        }
        if (settings.isStrict() && checksum() != null && !outline().directives().hasUp()) {
            problems.add(new Problem(
                    "Migration " + script() + " has no Up marker.",
                    "begin it with '-- +migrate Up', or turn migrations.strict off."));
        }
        return problems;
    }

    private List<Problem> resumeProblems(Position done) {
        Syntax rules = syntax.get();
        try (Statements statements = open(rules)) {
            Resumption resumption = new Resumption(this, done, rules);
            for (Statement statement = statements.next(); statement != null; statement = statements.next()) {
                resumption.decide(statement, statements);
            }
            resumption.requireReached();
            return List.of();
        } catch (MigrationException e) {
            return e.problems();
        }
    }

    @Override
    public String excerpt(Position position) {
        try (Statements statements = open(syntax.get())) {
            for (Statement statement = statements.next(); statement != null; statement = statements.next()) {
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

    public Outline outline() {
        if (outline == null) {
            outline = new Outline(this, syntax.get(), placeholders());
        }
        return outline;
    }

    /** Reads the file afresh. */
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

    private Placeholders placeholders() {
        return new Placeholders(settings.getPlaceholders());
    }

    @Override
    public String toString() {
        return script();
    }
}
