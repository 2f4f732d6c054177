package dev.pawl.sample;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;

/** Starts the application. Nothing here mentions Pawl: the dependency is enough. */
@SpringBootApplication
public class SlushApplication {

    public static void main(String[] args) {
        SpringApplication.run(SlushApplication.class, args);
    }
}
