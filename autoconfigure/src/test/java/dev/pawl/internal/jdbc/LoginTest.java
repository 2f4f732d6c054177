package dev.pawl.internal.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LoginTest {

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            jdbc:postgresql://db:5432/app?user=me@corp&password=secret | db:5432/app
            jdbc:postgresql://one,two/app                              | one,two/app
            jdbc:postgresql:app?sslrootcert=//certs                    | app
            jdbc:mysql://me:secret@db/app                              | db/app
            jdbc:mysql://me:sec?ret@db/app                             | ''
            jdbc:mysql://address=(host=db)(password=secret)/app        | ''
            jdbc:sqlite:data/app.db?key=secret                         | data/app.db
            jdbc:h2:mem:app;PASSWORD=secret                            | mem:app
            """)
    void theAddressHoldsNoSecret(String url, String address) {
        assertThat(Login.addressIn(url)).isEqualTo(address);
    }
}
