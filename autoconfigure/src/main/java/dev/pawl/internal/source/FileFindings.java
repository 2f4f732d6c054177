package dev.pawl.internal.source;

import dev.pawl.internal.model.Migration;
import dev.pawl.migration.Problem;
import java.util.ArrayList;
import java.util.List;

/** Collects what is wrong or odd about the files, so that all of it is reported at once. */
final class FileFindings {

    private final boolean strict;
    private final List<Problem> problems = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();

    FileFindings(boolean strict) {
        this.strict = strict;
    }

    void refuse(String description, String action) {
        problems.add(new Problem(description, action));
    }

    void warn(String warning) {
        warnings.add(warning);
    }

    /** A warning, which migrations.strict makes a refusal. */
    void warnOrRefuse(String description, String action) {
        if (strict) {
            refuse(description, action + ", or turn migrations.strict off.");
        } else {
            warn(description);
        }
    }

    Sources around(List<Migration> migrations, Callbacks callbacks) {
        // Folders list their files in no particular order.
        warnings.sort(null);
        return new Sources(migrations, callbacks, problems, warnings);
    }
}
