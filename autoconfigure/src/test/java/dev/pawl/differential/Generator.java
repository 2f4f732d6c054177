package dev.pawl.differential;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Makes the script that belongs to a seed, from a grammar's rules "fixture", "script", "fault" and "hold".
 *
 * <p>In a statement, {a} and {b} are keywords that name nothing yet, {k} is a digit and {u} a number that no other
 * choice has; these last for one choice. {word} is a keyword for use in strings, and any other word in braces is a
 * keyword as a name; these last for the whole script.
 */
final class Generator {

    private static final Pattern REFERENCE = Pattern.compile("<([a-z-]+)>(\\??)");
    private static final Pattern BLANK = Pattern.compile("\\{([a-z]+)}");
    private static final int ENOUGH_STATEMENTS = 12;

    private final Grammar grammar;
    private final Keywords keywords;
    private final Random random;
    private final Map<String, String> scriptWide = new HashMap<>();
    private final Set<String> taken = new HashSet<>();
    private int lastNumber = 100;

    private Generator(Grammar grammar, Keywords keywords, long seed) {
        this.grammar = grammar;
        this.keywords = keywords;
        // Random's first draws are much alike for seeds that follow each other.
        this.random = new Random(new SplittableRandom(seed).nextLong());
    }

    static Script generate(Grammar grammar, Keywords keywords, long seed) {
        Generator generator = new Generator(grammar, keywords, seed);
        List<String> fixture = generator.expand("fixture");
        List<String> statements = generator.expand("script");
        int faultAt = generator.random.nextInt(statements.size() + 1);
        String fault = generator.faultBefore(statements.subList(faultAt, statements.size()));
        return new Script(fixture, statements, fault, faultAt, generator.expand("hold"));
    }

    /** On MySQL even failing DDL commits, so before a rollback it would do harm that no correction takes back. */
    private String faultBefore(List<String> rest) {
        boolean rollsBack = rest.stream()
                .filter(statement -> statement.matches("(BEGIN|COMMIT|ROLLBACK)\\b.*"))
                .limit(1)
                .anyMatch(statement -> statement.startsWith("ROLLBACK"));
        String fault = expand("fault").get(0);
        return rollsBack && fault.matches("(ALTER|CREATE) .*") ? faultBefore(rest) : fault;
    }

    private List<String> expand(String rule) {
        List<String> statements = new ArrayList<>();
        expand(rule, statements);
        return statements;
    }

    private void expand(String rule, List<String> statements) {
        Map<String, String> ofChoice = new HashMap<>();
        for (String line : grammar.choose(rule, random)) {
            Matcher reference = REFERENCE.matcher(line);
            if (!reference.matches()) {
                statements.add(BLANK.matcher(line).replaceAll(blank -> {
                    String key = blank.group(1);
                    return Matcher.quoteReplacement(
                            (key.length() == 1 ? ofChoice : scriptWide).computeIfAbsent(key, this::invent));
                }));
            } else if (reference.group(2).isEmpty()
                    || (statements.size() < ENOUGH_STATEMENTS && random.nextInt(3) > 0)) {
                expand(reference.group(1), statements);
            }
        }
    }

    private String invent(String key) {
        return switch (key) {
            case "k" -> String.valueOf(1 + random.nextInt(9));
            case "u" -> String.valueOf(++lastNumber);
            case "word" -> keywords.draw(random);
            default -> keywords.asName(unusedKeyword());
        };
    }

    private String unusedKeyword() {
        String word = keywords.draw(random);
        return taken.add(word) ? word : unusedKeyword();
    }
}
