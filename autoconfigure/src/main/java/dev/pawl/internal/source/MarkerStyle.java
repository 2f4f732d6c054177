package dev.pawl.internal.source;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One tool's way of writing instructions in comments. Each throws IllegalArgumentException for one that is wrong. */
enum MarkerStyle {

    /** Pawl's own, which extends sql-migrate's. */
    MIGRATE(
            "[-\\s]*+\\+\\s*+migrate(.*)",
            "write '-- +migrate Up', '-- +migrate Up notransaction' or '-- +migrate Depends: 003 005',"
                    + " before any SQL.") {
        @Override
        void obey(String name, List<String> arguments, Directives file) {
            switch (name) {
                case "up" -> file.up(only("notransaction", arguments));
                case "depends" -> file.dependOn(arguments);
                case "snapshot" -> file.snapshotOf(arguments);
                default -> sectionMarker(name, arguments, file);
            }
        }
    },

    GOOSE(
            "\\s*+\\+goose\\b(.*)",
            "use Up, Down, StatementBegin, StatementEnd or NO TRANSACTION. In place of ENVSUB, set"
                    + " {migrations}.placeholders.") {
        @Override
        void obey(String name, List<String> arguments, Directives file) {
            switch (name + " " + String.join(" ", arguments)) {
                case "up " -> file.up(false);
                case "no transaction" -> file.withoutTransaction();
                case "envsub off" -> {}
                case "envsub on" -> throw new IllegalArgumentException("is not honoured");
                default -> sectionMarker(name, arguments, file);
            }
        }
    },

    DBMATE(
            "\\s*+migrate:((?:up|down)\\b.*)",
            "write '-- migrate:up', with 'transaction:false' if needed, or '-- migrate:down'.") {
        @Override
        void obey(String name, List<String> arguments, Directives file) {
            if (name.equals("up")) {
                file.up(!arguments.equals(List.of("transaction", "true")) && only("transaction false", arguments));
            } else {
                file.down();
            }
        }
    },

    SQLX("\\s*+(no-transaction)\\s*+", "put it on the first line.") {
        @Override
        void obey(String name, List<String> arguments, Directives file) {
            file.withoutTransaction();
        }
    };

    private final Pattern pattern;
    private final String remedy;

    MarkerStyle(String afterDashes, String remedy) {
        this.pattern = Pattern.compile("(--|/\\*|#)" + afterDashes, Pattern.CASE_INSENSITIVE | Pattern.DOTALL);
        this.remedy = remedy;
    }

    /** The first group is what opens the comment, and the second the instruction. */
    Matcher matcher(String comment) {
        return pattern.matcher(comment);
    }

    String remedy() {
        return remedy;
    }

    abstract void obey(String name, List<String> arguments, Directives file);

    private static boolean only(String option, List<String> arguments) {
        Directives.require(arguments.isEmpty() || String.join(" ", arguments).equals(option), "has an unknown option");
        return !arguments.isEmpty();
    }

    /** The splitter finds a statement's end by itself, so a block's markers need only end the open statement. */
    private static void sectionMarker(String name, List<String> arguments, Directives file) {
        if (name.equals("down")) {
            file.down();
        } else {
            Directives.require(name.matches("statement(begin|end)") && arguments.isEmpty(), "is unknown");
        }
    }
}
