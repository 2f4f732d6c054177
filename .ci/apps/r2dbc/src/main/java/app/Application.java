package app;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.r2dbc.core.DatabaseClient;

/** A reactive application that was on Flyway. It has no DataSource. */
@SpringBootApplication
public class Application {

    public static void main(String[] args) {
        SpringApplication.run(Application.class, args);
    }

    @Bean
    Long notesAtStart(DatabaseClient client) {
        return client.sql("SELECT count(*) FROM note")
                .mapValue(Long.class)
                .one()
                .blockOptional()
                .orElseThrow();
    }
}
