package dev.pawl.support;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.Migrator;
import dev.pawl.cli.Main;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.configuration.FluentConfiguration;
import org.springframework.boot.test.context.FilteredClassLoader;

/** Java migrations for Flyway, compiled into a class path of their own whose db/migration also holds SQL files. */
public final class FlywayCode {

    private final TestDatabase db;
    private final Path root;

    public FlywayCode(TestDatabase db) {
        this.db = db;
        this.root = db.home().resolve("classes");
        db.settings().setLocations(List.of("classpath:db/migration"));
    }

    public FlywayCode sql(String name, String sql) {
        db.write("../classes/db/migration/" + name, sql);
        return this;
    }

    /** A BaseJavaMigration that runs the SQL, and has the further members. */
    public FlywayCode java(String name, String sql, String members) {
        return type(
                name,
                "extends BaseJavaMigration { public void migrate(Context context) throws Exception {"
                        + " context.getConnection().createStatement().execute(\"" + sql + "\"); } " + members + "}");
    }

    public FlywayCode type(String name, String rest) {
        String imports =
                "package db.migration; import org.flywaydb.core.api.*; import org.flywaydb.core.api.migration.*;";
        db.write("../" + name + ".java", imports + " public class " + name + " " + rest);
        String jar =
                Flyway.class.getProtectionDomain().getCodeSource().getLocation().getPath();
        String source = db.home().resolve(name + ".java").toString();
        int status = ToolProvider.getSystemJavaCompiler()
                .run(
                        null,
                        null,
                        null,
                        "-proc:none",
                        "-cp",
                        jar + File.pathSeparator + root,
                        "-d",
                        root.toString(),
                        source);
        assertThat(status).isZero();
        return this;
    }

    /** A new one each time, so that it sees a class which was compiled again. */
    public ClassLoader loader() {
        return loader(getClass().getClassLoader());
    }

    private ClassLoader loader(ClassLoader parent) {
        try {
            return new URLClassLoader(new URL[] {root.toUri().toURL()}, parent);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Migrator.Builder pawl() {
        return db.builder().classLoader(loader());
    }

    public Migrator.Builder pawlWithoutFlyway() {
        return db.builder().classLoader(loader(new FilteredClassLoader("org.flywaydb")));
    }

    public FluentConfiguration realFlyway() {
        return Flyway.configure(loader())
                .dataSource(db.direct())
                .placeholders(db.settings().getPlaceholders());
    }

    /** The output of a run in a JVM in which Pawl's own classes cannot see Flyway either. */
    public String runWithoutFlywaysJar() {
        List<String> command = Processes.javaCommand(List.of(), Main.class, "--url=" + db.url());
        int classPath = command.indexOf("-cp") + 1;
        command.set(
                classPath,
                Stream.of(command.get(classPath).split(File.pathSeparator))
                        .filter(entry -> !new File(entry).getName().matches(".*flyway.*|test-classes"))
                        .collect(Collectors.joining(File.pathSeparator, "", File.pathSeparator + root)));
        Processes.Child child = new Processes.Child(new ProcessBuilder(command));
        child.exitCode();
        return child.output();
    }
}
