package dev.pawl.support;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.Findings;
import dev.pawl.migration.MigrationException;
import java.util.List;
import org.assertj.core.api.AbstractStringAssert;

/** Asserts on both the findings and the message of one failure, since a second run may well fail in another way. */
public final class FailureAssert extends AbstractStringAssert<FailureAssert> {

    private final List<Finding> findings;

    private FailureAssert(MigrationException failure) {
        super(failure.getMessage(), FailureAssert.class);
        findings = Findings.of(failure);
    }

    /** Migrates, which must fail. */
    public static FailureAssert assertThatFailure(TestDatabase db) {
        return new FailureAssert(db.failed());
    }

    /** Migrates with the code among the migrations, which must fail. */
    public static FailureAssert assertThatFailure(TestDatabase db, Code code) {
        return new FailureAssert(code.failedOn(db));
    }

    /** One for each finding, in order. */
    public FailureAssert hasCodes(FindingCode... codes) {
        assertThat(findings).as(this::context).map(Finding::code).containsExactly(codes);
        return this;
    }

    public FailureAssert inFiles(String... files) {
        assertThat(findings).as(this::context).map(Finding::file).containsExactly(files);
        return this;
    }

    public FailureAssert atLines(Integer... lines) {
        assertThat(findings).as(this::context).map(Finding::line).containsExactly(lines);
        return this;
    }

    private String context() {
        return (descriptionText() + "\n" + actual).strip();
    }
}
