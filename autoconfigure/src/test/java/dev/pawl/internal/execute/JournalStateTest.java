package dev.pawl.internal.execute;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class JournalStateTest {

    @Test
    void theDiagramInTheDocsShowsExactlyTheMovesThatAreAllowed() throws IOException {
        List<String> drawn = Pattern.compile("\\w+ --> \\w+")
                .matcher(Files.readString(Path.of("../docs/internals.md")))
                .results()
                .map(MatchResult::group)
                .toList();

        assertThat(drawn)
                .containsExactlyInAnyOrderElementsOf(Stream.of(JournalState.values())
                        .flatMap(from -> from.successors().stream().map(to -> from + " --> " + to))
                        .toList());
    }

    @Test
    void workCannotRunOutsideWhileATransactionIsOpen() {
        assertThat(JournalState.BETWEEN.to(JournalState.OUTSIDE)).isEqualTo(JournalState.OUTSIDE);
        assertThatThrownBy(() -> JournalState.IN_TRANSACTION.to(JournalState.OUTSIDE))
                .isInstanceOf(IllegalStateException.class);
    }
}
