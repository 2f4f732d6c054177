package dev.pawl.migration;

import java.io.Serializable;

/**
 * Something that stops a run.
 *
 * @param description what is wrong, in whole sentences
 * @param action what to do about it, worded to follow "Action:"
 */
public record Problem(String description, String action) implements Serializable {

    @Override
    public String toString() {
        return description + "\n\nAction: " + action;
    }
}
