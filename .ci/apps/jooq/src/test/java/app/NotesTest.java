package app;

import static org.assertj.core.api.Assertions.assertThat;

import org.jooq.CloseableDSLContext;
import org.jooq.impl.DSL;
import org.junit.jupiter.api.Test;

class NotesTest {

    @Test
    void theGeneratedClassesFitTheMigratedDatabase() {
        try (CloseableDSLContext sql = DSL.using("jdbc:sqlite:target/codegen.db")) {
            assertThat(Notes.ids(sql)).containsExactly(1L);
        }
    }
}
