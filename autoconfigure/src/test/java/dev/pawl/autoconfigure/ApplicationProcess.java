package dev.pawl.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.support.Processes;
import dev.pawl.support.TestDatabase;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.autoconfigure.jdbc.DataSourceAutoConfiguration;
import org.springframework.boot.autoconfigure.jdbc.JdbcTemplateAutoConfiguration;
import org.springframework.boot.autoconfigure.web.servlet.ServletWebServerFactoryAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.jdbc.core.JdbcTemplate;

/** A web application in a process of its own, for the modes that end it. */
@ImportAutoConfiguration({
    DataSourceAutoConfiguration.class,
    JdbcTemplateAutoConfiguration.class,
    ServletWebServerFactoryAutoConfiguration.class,
    PawlAutoConfiguration.class
})
class ApplicationProcess {

    public static void main(String[] arguments) {
        SpringApplication.run(ApplicationProcess.class, arguments).close();
    }

    /** Runs it to an end that must come before any database bean or port, and returns its output. */
    static String endsEarly(TestDatabase db, int exitCode, String arguments) {
        Processes.Child process = Processes.java(
                List.of(),
                ApplicationProcess.class,
                Stream.concat(
                                Stream.of(
                                        "--spring.datasource.url=" + db.url(),
                                        "--migrations.locations=file:" + db.folder(),
                                        "--server.address=127.0.0.1",
                                        "--server.port=0",
                                        "--logging.level.root=info"),
                                Stream.of(arguments.split(" ")))
                        .toArray(String[]::new));
        assertThat(process.exitCode()).as(process::output).isEqualTo(exitCode);
        assertThat(process.output())
                .doesNotContain("\tat ", "Tomcat started", "A database bean started")
                .contains("Shutdown completed");
        return process.output();
    }

    @Bean
    String databaseBean(JdbcTemplate jdbc) {
        System.out.println("A database bean started");
        return jdbc.toString();
    }
}
