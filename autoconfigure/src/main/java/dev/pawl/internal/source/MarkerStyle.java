package dev.pawl.internal.source;

import java.util.regex.Pattern;

/** One tool's way of writing instructions in comments. */
enum MarkerStyle {

    /** Pawl's own, which extends sql-migrate's. */
    MIGRATE(
            "[-\\s]*+\\+\\s*+migrate(.*)",
            "write '-- +migrate Up', '-- +migrate Up notransaction' or '-- +migrate Depends: 003 005',"
                    + " before any SQL."),
    GOOSE(
            "\\s*+\\+goose\\b(.*)",
            "use Up, Down, StatementBegin, StatementEnd or NO TRANSACTION. In place of ENVSUB, set"
                    + " {migrations}.placeholders."),
    DBMATE(
            "\\s*+migrate:((?:up|down)\\b.*)",
            "write '-- migrate:up', with 'transaction:false' if needed, or '-- migrate:down'."),
    SQLX("\\s*+(no-transaction)\\s*+", "put it on the first line.");

    /** The first group is what opens the comment, and the second the instruction. */
    final Pattern pattern;

    final String remedy;

    MarkerStyle(String afterDashes, String remedy) {
        this.pattern = Pattern.compile("(--|/\\*|#)" + afterDashes, Pattern.CASE_INSENSITIVE | Pattern.DOTALL);
        this.remedy = remedy;
    }
}
