package dev.pawl.internal.source;

import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.Migration;
import dev.pawl.migration.Version;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;

/** Decides between migrations that claim the same version or name. */
record Rivals(FileFindings findings) {

    /** The one in the most specific of the vendor folders counts. */
    SqlMigration choose(List<SqlMigration> rivals, List<String> folders) {
        TreeMap<Integer, List<SqlMigration>> byRank = new TreeMap<>();
        for (SqlMigration rival : rivals) {
            String folder = rival.file.vendorFolder();
            List<SqlMigration> equals = byRank.computeIfAbsent(
                    folder == null ? folders.size() : folders.indexOf(folder), key -> new ArrayList<>());
            if (equals.stream().noneMatch(rival::isCopyOf)) {
                equals.add(rival);
            }
        }
        for (List<SqlMigration> equals : byRank.values()) {
            if (equals.size() > 1) {
                equals.sort(Comparator.comparing(SqlMigration::script));
                refuse(
                        equals.get(0),
                        equals.stream().map(each -> each.file.origin()).toList(),
                        ifAllAreApplied(equals));
            }
        }
        return byRank.firstEntry().getValue().get(0);
    }

    void refuse(Migration one, List<String> origins, String furtherAdvice) {
        findings.add(FindingCode.DUPLICATE_VERSION.error(
                (one.version().equals(Version.NONE) ? "The name '" + one.name() + "'" : "Version " + one.version())
                        + " is taken more than once:\n    " + String.join("\n    ", origins),
                "give a new one to each that has not been applied anywhere. If a file was renamed, clean the build's"
                        + " output folder." + furtherAdvice));
    }

    /** Tools that record whole names let files share a number. Adoption finds such a file by the rest of its name. */
    private static String ifAllAreApplied(List<SqlMigration> equals) {
        StringBuilder advice = new StringBuilder(
                "\nIf another tool has applied them, add a part to the version, and change nothing else:");
        for (int i = 1; i < equals.size(); i++) {
            String path = equals.get(i).script();
            String renamed = path.replaceFirst("(^|/)(\\d+)(?=[_-][^/]*(/migration\\.\\w+)?$)", "$1$2." + i);
            if (renamed.equals(path) || path.equals(equals.get(i - 1).script())) {
                return "";
            }
            advice.append("\n    ").append(path).append(" becomes ").append(renamed);
        }
        return advice.toString();
    }
}
