package dev.pawl.internal.takeover;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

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
        // A return at the end of a block may be half of a line end.
        String held = "";
        for (byte[] block = in.readNBytes(BUFFER_SIZE); block.length > 0; block = in.readNBytes(BUFFER_SIZE)) {
            stored.update(block);
            String text = (held + new String(block, ISO_8859_1)).replace("\r\n", "\n");
            held = text.endsWith("\r") ? "\r" : "";
            text = text.substring(0, text.length() - held.length());
            unix.update(text.getBytes(ISO_8859_1));
            windows.update(text.replace("\n", "\r\n").getBytes(ISO_8859_1));
        }
        unix.update(held.getBytes(ISO_8859_1));
        windows.update(held.getBytes(ISO_8859_1));
        return List.of(Checksum.hex(stored.digest()), Checksum.hex(unix.digest()), Checksum.hex(windows.digest()));
    }
}
