package dev.pawl.internal.takeover;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.internal.model.Checksum;
import java.io.ByteArrayInputStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LineEndHashesTest {

    @ParameterizedTest
    @ValueSource(strings = {"", "a\nb\n", "a\r\nb\r\n", "a\r\r\n\n\rb\r", "\r\né"})
    void equalThoseOfTheWholeTextWhereverTheBuffersEnd(String piece) throws Exception {
        String text = (piece + "x".repeat(1 + piece.length() % 2)).repeat(20_000) + piece;
        String unix = text.replace("\r\n", "\n");

        assertThat(LineEndHashes.of(new ByteArrayInputStream(text.getBytes(UTF_8)), "SHA-256"))
                .containsExactly(Checksum.of(text), Checksum.of(unix), Checksum.of(unix.replace("\n", "\r\n")));
    }
}
