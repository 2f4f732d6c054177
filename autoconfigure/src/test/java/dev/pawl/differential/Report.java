package dev.pawl.differential;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What the message of a failed run claims. */
record Report(String message) {

    boolean saysRolledBack() {
        return message.contains("It was rolled back");
    }

    /** Whether it was refused for what the file says, before any of it ran. */
    boolean isRefusal() {
        return !message.matches("(?s)Migration \\S+ failed .*");
    }

    /** How many statements are said to be committed. */
    int committed() {
        return message.contains("Its first statement") ? 1 : number("Its first (\\d+) statements");
    }

    /** The number of the last statement that is said to be in doubt, or 0. */
    int inDoubtThrough() {
        return number("through statement (\\d+) on line \\d+, is in doubt");
    }

    /** The line that is said to have failed, or 0. */
    int line() {
        return number("failed at line (\\d+)");
    }

    boolean declinesToResume() {
        return message.matches("(?s).*(cannot be resumed|needs session state|is in doubt).*");
    }

    /** No rollback reaches SQLite's journal mode, so the report must own up to a change of it. */
    boolean saysJournalModeStays() {
        return message.contains("Its change of journal_mode stays");
    }

    boolean declinesToLoseTransactionState() {
        return message.matches("(?s).*commit.* would lose .*");
    }

    boolean findsOrphans() {
        return message.contains("new foreign key violation");
    }

    /** The first line without what varies from script to script. */
    String gist() {
        return message.lines()
                .findFirst()
                .orElse("")
                .replaceFirst("^Migration \\S+ ", "")
                .replaceAll("\"[^\"]*\"|'[^']*'|`[^`]*`|\\d+", "_");
    }

    private int number(String regex) {
        Matcher matcher = Pattern.compile(regex).matcher(message);
        return matcher.find() ? Integer.parseInt(matcher.group(1)) : 0;
    }
}
