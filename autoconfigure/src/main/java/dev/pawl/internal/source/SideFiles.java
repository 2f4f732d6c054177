package dev.pawl.internal.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.ScriptException;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Reads the files of {@code key=value} lines that other tools keep beside a script. */
final class SideFiles {

    private final Map<String, SourceFile> byPath = new HashMap<>();
    private final FileFindings findings;

    SideFiles(List<SourceFile> files, FileFindings findings) {
        this.findings = findings;
        for (SourceFile file : files) {
            if (!file.isSql()) {
                byPath.put(file.folderOrigin() + file.name(), file);
            }
        }
    }

    /** The options in the file of that name beside the script; none if there is no such file. */
    Map<String, String> read(SourceFile script, String name, Set<String> honoured) {
        SourceFile file = byPath.isEmpty() ? null : byPath.get(script.folderOrigin() + name);
        if (file == null) {
            return Map.of();
        }
        Map<String, String> options = new HashMap<>();
        try (BufferedReader lines = new BufferedReader(new ScriptText(file, UTF_8).open())) {
            for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                String[] pair = line.replaceFirst("(^|\\s)#.*", "").strip().split("\\s*=\\s*", 2);
                if (honoured.contains(pair[0]) && pair.length == 2) {
                    options.put(pair[0], pair[1]);
                } else if (!pair[0].isEmpty()) {
                    String description = file.path() + " sets " + pair[0] + ", which Pawl does not honour.";
                    findings.refuse(file, FindingCode.UNSUPPORTED_OPTION, description, "remove that line.");
                }
            }
        } catch (IOException | ScriptException e) {
            String description = file.path() + " cannot be read: " + e.getMessage();
            findings.refuse(
                    file, FindingCode.UNREADABLE_FILE, description, "save it as UTF-8, readable to the application.");
        }
        return options;
    }

    boolean flag(SourceFile script, Map<String, String> options, String key, boolean otherwise) {
        String value = options.get(key);
        if (value != null && !value.matches("(?i)true|false")) {
            String description = "The option " + key + " of " + script.path() + " is '" + value + "'.";
            findings.refuse(script, FindingCode.UNSUPPORTED_OPTION, description, "write true or false.");
        }
        return value == null ? otherwise : Boolean.parseBoolean(value);
    }
}
