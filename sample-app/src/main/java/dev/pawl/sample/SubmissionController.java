package dev.pawl.sample;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

@RestController
@RequestMapping("/works/{work}/submissions")
class SubmissionController {

    private final JdbcClient jdbc;

    SubmissionController(JdbcClient jdbc) {
        this.jdbc = jdbc;
    }

    @GetMapping
    List<Submission> list(@PathVariable long work) {
        return jdbc.sql("""
                SELECT s.id, s.journal, status.name AS status
                FROM submission s JOIN status ON status.id = s.status_id
                WHERE s.work_id = ? ORDER BY s.id""").param(work).query(Submission.class).list();
    }

    @PostMapping
    @ResponseStatus(HttpStatus.CREATED)
    Submission submit(@PathVariable long work, @RequestBody Letter letter) {
        if (letter.journal() == null || letter.journal().isBlank()) {
            throw new ResponseStatusException(HttpStatus.BAD_REQUEST, "A submission needs a journal");
        }
        return jdbc.sql("""
                        INSERT INTO submission (work_id, journal) SELECT id, ? FROM work WHERE id = ?
                        RETURNING id, journal, (SELECT name FROM status WHERE status.id = status_id) AS status""")
                .params(letter.journal(), work)
                .query(Submission.class)
                .optional()
                .orElseThrow(() -> new ResponseStatusException(HttpStatus.NOT_FOUND, "No such work"));
    }

    @PutMapping("/{id}/status/{status}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void answer(@PathVariable long work, @PathVariable long id, @PathVariable String status) {
        int changed = jdbc.sql("""
                UPDATE submission SET status_id = status.id FROM status
                WHERE status.name = ? AND submission.id = ? AND work_id = ?""").params(status, id, work).update();
        if (changed == 0) {
            throw new ResponseStatusException(HttpStatus.NOT_FOUND, "No such submission or status");
        }
    }

    record Letter(@Nullable String journal) {}

    record Submission(long id, String journal, String status) {}
}
