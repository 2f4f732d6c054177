package dev.pawl.differential;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import org.springframework.core.io.ClassPathResource;

/**
 * A database's statement kinds, read from its file in the resource folder "differential".
 *
 * <pre>
 * rule:
 * 3 A choice begins with its weight, from 1 to 9;
 *   and has a statement on each line,
 *     which goes on where the line is indented further;
 *   &lt;another-rule&gt;
 *   &lt;a-rule-that-may-be-left-out&gt;?
 * </pre>
 *
 * A choice that ends its weight with "@mariadb" or the like is for that engine alone. {@link Generator} fills in the
 * words in braces.
 */
final class Grammar {

    private final Map<String, List<List<String>>> rules = new HashMap<>();

    Grammar(String file, String engine) {
        List<List<String>> choices = new ArrayList<>();
        List<String> choice = new ArrayList<>();
        for (String line : read(file).lines().toList()) {
            if (line.isBlank() || line.startsWith("#")) {
                continue;
            }
            if (line.startsWith("    ")) {
                choice.add(choice.remove(choice.size() - 1) + "\n" + line.substring(4));
            } else if (line.startsWith("  ")) {
                choice.add(line.substring(2));
            } else if (Character.isDigit(line.charAt(0))) {
                String[] parts = line.split(" ", 2);
                choice = new ArrayList<>(List.of(parts[1]));
                if (parts[0].length() == 1 || parts[0].endsWith("@" + engine)) {
                    choices.addAll(Collections.nCopies(line.charAt(0) - '0', choice));
                }
            } else {
                choices = rules.computeIfAbsent(line.replace(":", ""), name -> new ArrayList<>());
            }
        }
    }

    List<String> choose(String rule, Random random) {
        List<List<String>> choices = Objects.requireNonNull(rules.get(rule), rule);
        return choices.get(random.nextInt(choices.size()));
    }

    private static String read(String file) {
        try {
            return new ClassPathResource("differential/" + file).getContentAsString(UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
