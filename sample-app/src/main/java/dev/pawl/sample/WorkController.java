package dev.pawl.sample;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

@RestController
@RequestMapping("/works")
class WorkController {

    private final JdbcClient jdbc;

    WorkController(JdbcClient jdbc) {
        this.jdbc = jdbc;
    }

    @GetMapping
    List<Work> list() {
        return jdbc.sql("SELECT id, title, words FROM work ORDER BY id")
                .query(Work.class)
                .list();
    }

    @PostMapping
    @ResponseStatus(HttpStatus.CREATED)
    Work add(@RequestBody Draft draft) {
        if (draft.title() == null || draft.title().isBlank() || draft.words() < 0) {
            throw new ResponseStatusException(HttpStatus.BAD_REQUEST, "A work needs a title and its number of words");
        }
        return jdbc.sql("INSERT INTO work (title, words) VALUES (?, ?) RETURNING id, title, words")
                .params(draft.title(), draft.words())
                .query(Work.class)
                .single();
    }

    record Draft(@Nullable String title, int words) {}

    record Work(long id, String title, int words) {}
}
