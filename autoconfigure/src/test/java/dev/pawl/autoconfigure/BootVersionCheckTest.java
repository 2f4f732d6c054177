package dev.pawl.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BootVersionCheckTest {

    @ParameterizedTest
    @CsvSource({"2.7.18, true", "3.1.12, true", "3.2.0, false", "3.10.0, false", "4.0.0-M1, false", "null, false"})
    void onlyAnOlderBootIsRefused(String version, boolean refused) {
        Throwable refusal = catchThrowable(() -> BootVersionCheck.require(version));

        assertThat(String.valueOf(refusal)
                        .contains("needs Spring Boot 3.2 or later, and this application runs on " + version))
                .isEqualTo(refused);
    }
}
