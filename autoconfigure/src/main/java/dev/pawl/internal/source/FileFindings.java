package dev.pawl.internal.source;

import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.Migration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Collects what is wrong or odd about the files, so that all of it is reported at once. */
final class FileFindings {

    private final boolean strict;
    private final List<Finding> errors = new ArrayList<>();
    private final List<Finding> warnings = new ArrayList<>();

    FileFindings(boolean strict) {
        this.strict = strict;
    }

    void add(Finding finding) {
        (finding.severity() == Finding.Severity.ERROR ? errors : warnings).add(finding);
    }

    /** For a fault of one file. */
    void refuse(SourceFile file, FindingCode code, String description, String action) {
        add(code.error(description, action).in(file.path(), 0));
    }

    void warnOrRefuse(FindingCode code, String description, String action) {
        add(
                strict
                        ? code.error(description, action + ", or turn {migrations}.strict off.")
                        : code.warning(description));
    }

    Sources around(List<Migration> migrations, Callbacks callbacks) {
        if (warnings.size() > 1) {
            // Folders list their files in no particular order.
            warnings.sort(Comparator.comparing(Finding::description));
        }
        return new Sources(migrations, callbacks, errors, warnings);
    }
}
