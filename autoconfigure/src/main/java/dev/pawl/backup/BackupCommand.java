package dev.pawl.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pawl.database.Database;
import dev.pawl.database.Login;
import dev.pawl.migration.Version;
import java.io.BufferedReader;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Runs migrations.backup.command. Connection details go into its environment, since anyone can read its arguments. */
final class BackupCommand implements BackupHook {

    private static final int LINES_KEPT = 15;

    private final List<String> command;
    private final Database database;
    private final Login login;

    BackupCommand(List<String> command, Database database, Login login) {
        this.command = command;
        this.database = database;
        this.login = login;
    }

    @Override
    public void backUp(Version current) throws IOException, InterruptedException, SQLException {
        ProcessBuilder builder = new ProcessBuilder(command).redirectOutput(ProcessBuilder.Redirect.DISCARD);
        Map<String, String> variables = new HashMap<>(database.clientEnvironment(login));
        variables.put("PAWL_VERSION", current.toString());
        variables.put("PAWL_HOST", login.host());
        variables.put("PAWL_PORT", login.port());
        variables.put("PAWL_SCHEMA", database.schema());
        variables.put("PAWL_USER", login.user());
        variables.put("PAWL_PASSWORD", login.password());
        variables.values().removeIf(String::isEmpty);
        builder.environment().putAll(variables);
        Process process = builder.start();
        try (BufferedReader errors = process.errorReader(UTF_8)) {
            process.getOutputStream().close();
            Deque<String> lastLines = new ArrayDeque<>();
            for (String line = errors.readLine(); line != null; line = errors.readLine()) {
                lastLines.add("\n    " + line);
                if (lastLines.size() > LINES_KEPT) {
                    lastLines.remove();
                }
            }
            if (process.waitFor() != 0) {
                throw new IOException(
                        command.get(0) + " ended with exit code " + process.exitValue() + String.join("", lastLines));
            }
        } finally {
            process.destroy();
        }
    }
}
