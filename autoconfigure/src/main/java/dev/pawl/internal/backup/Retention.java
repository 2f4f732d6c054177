package dev.pawl.internal.backup;

import dev.pawl.internal.backup.BackupFile.Purpose;
import dev.pawl.migration.Version;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Chooses the backups to delete. Counting versions keeps a restart loop from pushing the good backup out. Counting
 * upgrades as well serves releases that share a version, as those do that change only a repeatable script.
 */
final class Retention {

    private Retention() {}

    /** Takes all the files of a folder, oldest first. */
    static List<BackupFile> expired(List<BackupFile> files, int keep) {
        Map<Version, BackupFile> newestOfVersion = new HashMap<>();
        Map<Version, BackupFile> firstOfVersion = new HashMap<>();
        Set<BackupFile> kept = new HashSet<>();
        for (int i = files.size() - 1; i >= 0; i--) {
            BackupFile file = files.get(i);
            if (file.isBackup() && newestOfVersion.size() < keep) {
                newestOfVersion.putIfAbsent(file.version(), file);
            }
            if (file.purpose() == Purpose.UPGRADE && !wasRestoredAndTakenAgain(files, i)) {
                if (kept.size() < keep) {
                    kept.add(file);
                }
                if (newestOfVersion.containsKey(file.version())) {
                    firstOfVersion.put(file.version(), file);
                }
            }
        }
        kept.addAll(newestOfVersion.values());
        kept.addAll(firstOfVersion.values());
        return files.stream()
                .filter(file -> file.isBackup() && !kept.contains(file))
                .toList();
    }

    /** Restore-on-failure undid its run, so the next backup is of the same upgrade. */
    private static boolean wasRestoredAndTakenAgain(List<BackupFile> files, int index) {
        return index + 2 < files.size()
                && files.get(index + 1).purpose() == Purpose.FAILED
                && files.get(index + 2).purpose() == Purpose.UPGRADE
                && files.get(index + 2).version().equals(files.get(index).version());
    }
}
