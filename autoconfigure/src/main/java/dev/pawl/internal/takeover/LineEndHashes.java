package dev.pawl.internal.takeover;

import dev.pawl.internal.model.Checksum;
import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.List;

/** The hashes that a file may have had before a checkout changed its line ends. */
final class LineEndHashes {

    private static final int BUFFER_SIZE = 16 * 1024;

    private LineEndHashes() {}

    /** Of the bytes as they are, with LF, and with CRLF; in hex. */
    static List<String> of(InputStream in, String algorithm) throws IOException, NoSuchAlgorithmException {
        MessageDigest stored = MessageDigest.getInstance(algorithm);
        MessageDigest unix = MessageDigest.getInstance(algorithm);
        MessageDigest windows = MessageDigest.getInstance(algorithm);
        byte[] buffer = new byte[BUFFER_SIZE];
        boolean heldReturn = false;
        for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
            stored.update(buffer, 0, count);
            for (int i = 0; i < count; i++) {
                byte next = buffer[i];
                if (heldReturn && next != '\n') {
                    unix.update((byte) '\r');
                }
                if (next == '\n' && !heldReturn) {
                    windows.update((byte) '\r');
                }
                heldReturn = next == '\r';
                if (!heldReturn) {
                    unix.update(next);
                }
                windows.update(next);
            }
        }
        if (heldReturn) {
            unix.update((byte) '\r');
        }
        return List.of(Checksum.hex(stored.digest()), Checksum.hex(unix.digest()), Checksum.hex(windows.digest()));
    }
}
