package dev.pawl.source;

import org.jspecify.annotations.Nullable;
import org.springframework.core.io.InputStreamSource;

/**
 * A file in one of the locations.
 *
 * @param path below the location, with forward slashes
 * @param origin where it really is, for telling two files of one name apart
 * @param vendorFolder the database that it is meant for, or null if it is common to all
 */
record SourceFile(String path, String origin, @Nullable String vendorFolder, InputStreamSource content) {

    String name() {
        return path.substring(path.lastIndexOf('/') + 1);
    }
}
