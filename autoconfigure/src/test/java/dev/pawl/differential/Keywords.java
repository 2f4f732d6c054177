package dev.pawl.differential;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;

/** A database's keywords as names, which are quoted only where the database insists. */
final class Keywords {

    /** Words by which a statement could be taken for another kind. */
    private static final List<String> MISLEADING = List.of(("subscription system database concurrently commit rollback"
                    + " begin end transaction vacuum tablespace temporary temp savepoint release lock unlock tables"
                    + " index cluster reindex detach attach pragma prepare execute call session local global value"
                    + " type function procedure trigger event returning nowait wait copy stdin engine autocommit"
                    + " names start work atomic schema backup restore")
            .split(" "));

    private final List<String> words;
    private final Map<String, String> spellings = new HashMap<>();

    Keywords(List<String> keywords, Connection connection) throws SQLException {
        words = Stream.concat(keywords.stream(), MISLEADING.stream())
                .map(word -> word.toLowerCase(Locale.ROOT))
                .filter(word -> word.matches("[a-z_]+") && !word.equals("id"))
                .distinct()
                .sorted()
                .toList();
        String quote = connection.getMetaData().getIdentifierQuoteString();
        for (String word : words) {
            spellings.put(word, standsBare(word, connection) ? word : quote + word + quote);
        }
    }

    String draw(Random random) {
        List<String> from = random.nextInt(3) == 0 ? words : MISLEADING;
        return from.get(random.nextInt(from.size()));
    }

    String asName(String word) {
        return spellings.get(word);
    }

    private static boolean standsBare(String word, Connection connection) {
        try {
            Sandbox.execute(
                    connection,
                    Stream.of("CREATE TEMPORARY TABLE ? (? int)", "INSERT INTO ? (?) VALUES (7)")
                            .map(statement -> statement.replace("?", word))
                            .toList());
            return Sandbox.column(connection, "SELECT ? FROM ? WHERE ? = 7".replace("?", word))
                    .equals(List.of("7"));
        } catch (SQLException e) {
            return false;
        }
    }
}
