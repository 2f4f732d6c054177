package dev.pawl.internal.model;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SecretsTest {

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            ALTER ROLE a PASSWORD 'it''s \\' secret' LOGIN     | ALTER ROLE a PASSWORD '***' LOGIN
            EXECUTE 'CREATE ROLE a PASSWORD ''secret'' LOGIN'  | EXECUTE 'CREATE ROLE a PASSWORD ''***'' LOGIN'
            SET @s = 'GRANT x IDENTIFIED BY \\'secret\\' y'    | SET @s = 'GRANT x IDENTIFIED BY \\'***\\' y'
            CREATE ROLE a PASSWORD $p$secret$p$                | CREATE ROLE a PASSWORD $p$***$p$
            CONNECTION 'host=h password=secret user=u'         | CONNECTION 'host=h password=*** user=u'
            postgres://user:secret@host/db                     | postgres://user:***@host/db
            CREATE ROLE a PASSWORD '${given}'                  | CREATE ROLE a PASSWORD '${given}'
            """)
    void passwordsAreHiddenHoweverTheyAreQuoted(String text, String shown) {
        assertThat(Secrets.hidePasswords(text)).isEqualTo(shown);
    }
}
